// Watches every file but nixpkgs', to say later who caused what. It keeps their live stack, for warnings and
// breakpoints, where nothing unwinds; and it notes which expression gave which package, since a package that is refused
// was only passed along by the line that asked for it.
import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import type { Location, Position, SourceFile } from "../../../evaluator/base/sources.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { type Expr, positionOf } from "../../../evaluator/eval/expr.ts";
import type { Observer } from "../../../evaluator/eval/observer.ts";
import type { Unit } from "../../../evaluator/eval/unit.ts";
import type { Activation } from "../../../evaluator/eval/unwinding.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { LogEntry } from "../../../evaluator/host/host.ts";
import type { Node } from "../../../evaluator/syntax/tree.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Env } from "../../../evaluator/values/functions.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { Authors, type Owned } from "./authors.ts";
import { type Breakpoint, isMeant, MAX_HITS, type Moment, newBreakpoint, stopsOn } from "./breakpoints.ts";
import { type Cause, causeOfWarning, causeOnStack, describeCause, type GivenPackage } from "./cause.ts";
import { Settings } from "./settings.ts";

export interface Said extends Moment {
  /** Equal for what is said again from the same place. */
  readonly key: Bytes;
  readonly kind: LogEntry["kind"];
  /** The line as Nix prints it. */
  readonly text: Bytes;
  /** Only where the Nix program warns. */
  readonly cause?: Cause;
  count: number;
}

/** Before Nix had `warn`, and in many libraries still, a warning is a trace that says so. */
const TRACED_WARNING = /^trace: (\x1b\[[\d;]*m)?(evaluation )?warning:/i;
const MAX_STACK = 200;
const MAX_SAID = 1000;

const witnesses = new WeakMap<Evaluator, Witness>();

export const witnessOf = (ev: Evaluator): Witness | undefined => witnesses.get(ev);

/** Must come before any file is loaded. */
export function installWitness(target: Owned): void {
  const witness = new Witness(target);
  target.evaluator.observer = witness;
  witnesses.set(target.evaluator, witness);
}

export class Witness implements Observer {
  readonly patience = 10_000;
  readonly evaluator: Evaluator;
  readonly authors: Authors;
  readonly settings: Settings;
  /** In order, by key. */
  readonly said = new Map<Bytes, Said>();
  readonly breakpoints: Breakpoint[];
  readonly packages: GivenPackage[] = [];
  private readonly exprs: Expr[] = [];
  private readonly envs: Env[] = [];
  private readonly stops = new Map<Position, Breakpoint[]>();
  /** What `notice` made of the line that is being logged. */
  private noticed?: { readonly line: Bytes; readonly said: Said };

  constructor(private readonly target: Owned) {
    this.evaluator = target.evaluator;
    this.authors = new Authors(target);
    this.settings = new Settings(this.evaluator);
    this.breakpoints = this.asked.map(({ file, line }) => newBreakpoint(`${file}:${line}`, "not loaded"));
  }

  watches(source: SourceFile): boolean {
    const author = this.authors.of(source);
    this.settings.add(source, author === "me");
    return author === "me" || author === "input" || this.asked.some(({ file }) => isMeant(this.target, file, source));
  }

  enter(expr: Expr, env: Env): void {
    this.exprs.push(expr);
    this.envs.push(env);
  }

  leave(value: Value | undefined): void {
    const expr = this.exprs.pop() as Expr;
    const env = this.envs.pop() as Env;
    if (value instanceof Attrs && value.get(Sym.drvPath) !== undefined) this.packages.push({ expr, env, value });
  }

  stopsIn(unit: Unit): Set<Node> | undefined {
    const nodes = this.asked.flatMap(({ file, line }, index) => {
      if (!isMeant(this.target, file, unit.source)) return [];
      const [breakpoint, found] = [this.breakpoints[index], stopsOn(unit, line)];
      if (breakpoint.state !== "ready") breakpoint.state = found.length > 0 ? "ready" : "no code";
      for (const position of found.map((node) => unit.position(node))) {
        this.stops.set(position, [...new Set([...(this.stops.get(position) ?? []), breakpoint])]);
      }
      return found;
    });
    return nodes.length === 0 ? undefined : new Set(nodes);
  }

  stop(expr: Expr): void {
    for (const breakpoint of this.stops.get(positionOf(expr)) ?? []) this.hit(breakpoint, null);
  }

  notice(kind: LogEntry["kind"] | "break", text: Bytes, position: Position): Bytes {
    const caller = this.evaluator.sources.locate(position);
    if (kind === "break") {
      this.hit(this.breakpointAt(caller), caller);
      return text;
    }
    const stack = this.stack();
    const cause = this.causeOf(kind, text, { stack, caller });
    const shown = cause === undefined ? text : this.authors.withWorkTreePaths(text);
    const line = cause === undefined ? text : `${shown.trimEnd()}\n  ${encode(describeCause(this.authors, cause))}`;
    this.noticed = {
      line,
      said: {
        key: `${caller?.offset} ${line}`,
        kind: cause === undefined ? kind : "warning",
        text: shown,
        stack,
        caller,
        cause,
        count: 0,
      },
    };
    return line;
  }

  /** For all that reaches the log, which is less than was noticed where an evaluation is kept quiet. */
  logged({ kind, text }: LogEntry): void {
    const fresh =
      this.noticed?.line === text ? this.noticed.said : { key: text, kind, text, stack: [], caller: null, count: 0 };
    const { key } = fresh;
    const said = this.said.get(key) ?? fresh;
    said.count++;
    this.said.set(key, said);
    if (this.said.size > MAX_SAID) this.forgetOldest();
  }

  private get asked(): NonNullable<Owned["spec"]["breakpoints"]> {
    return this.target.spec.breakpoints ?? [];
  }

  private causeOf(kind: LogEntry["kind"], text: Bytes, moment: Moment): Cause | undefined {
    if (kind === "warning" || TRACED_WARNING.test(text)) return causeOfWarning(this, text, moment);
    const cause = text.startsWith("trace: Obsolete option") ? causeOnStack(this, moment) : undefined;
    // Browsing reads such an option too, and then nobody is to blame.
    return cause?.mine[0]?.file.isFile ? cause : undefined;
  }

  /** A flood of traces must not push the warnings out. */
  private forgetOldest(): void {
    for (const [key, { kind }] of this.said) {
      if (kind !== "trace") continue;
      this.said.delete(key);
      return;
    }
    this.said.delete(this.said.keys().next().value as Bytes);
  }

  private stack(): Activation[] {
    const { exprs, envs } = this;
    const length = Math.min(exprs.length, MAX_STACK);
    return Array.from({ length }, (_, at) => ({ expr: exprs[exprs.length - 1 - at], env: envs[envs.length - 1 - at] }));
  }

  private hit(breakpoint: Breakpoint, caller: Location | null): void {
    if (breakpoint.count++ < MAX_HITS) breakpoint.hits.push({ stack: this.stack(), caller });
  }

  private breakpointAt(caller: Location | null): Breakpoint {
    const name = `break at ${caller === null ? "an unknown place" : this.authors.placeOf(caller)}`;
    const known = this.breakpoints.find((each) => each.name === name);
    if (known !== undefined) return known;
    this.breakpoints.push(newBreakpoint(name, "ready"));
    return this.breakpoints[this.breakpoints.length - 1];
  }
}
