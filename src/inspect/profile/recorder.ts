/**
 * Keeps a live stack of what is being evaluated, and charges the time to it. The stack changes only when the recorder is
 * told, so looking at the clock just before each change finds the right frame even for a long stretch without any.
 */
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { SourceFile } from "../../../evaluator/base/sources.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import type { Expr } from "../../../evaluator/eval/expr.ts";
import type { Observer } from "../../../evaluator/eval/observer.ts";
import type { Unit } from "../../../evaluator/eval/unit.ts";
import { Kind, Let } from "../../../evaluator/syntax/tree.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Env } from "../../../evaluator/values/functions.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import type { Roles } from "./roles.ts";

/** An `addErrorContext`, which is how the module system says what option it is working on. */
export class Context {
  constructor(
    readonly message: Lazy,
    readonly outer: Context | null,
  ) {}
}

/** A package is cheap to name and costly to hash, which happens later and elsewhere. This is who named it. */
export interface Mention {
  readonly expr: Expr;
  readonly context: Context | null;
}

export class Instantiation {
  constructor(
    readonly name: Bytes,
    readonly mention: Mention | undefined,
  ) {}
}

export type Frame = Expr | Context | Instantiation;

/** A stack that was seen. Those that start alike share their start. */
export interface Stack {
  readonly frame: Frame | null;
  readonly outer: Stack | null;
  /** The one that was last found below the same outer stack before this one. */
  readonly sibling: Stack | null;
  lastInner: Stack | null;
  ms: number;
}

/** Short evaluations are sampled closely, and long ones must not fill the memory. */
const [LEAST_INTERVAL_MS, MOST_INTERVAL_MS, SHARE_OF_ELAPSED] = [0.02, 1, 0.001];

export class Recorder implements Observer {
  /** Each comes after its outer one. */
  readonly stacks: Stack[] = [{ frame: null, outer: null, sibling: null, lastInner: null, ms: 0 }];
  /** The stack at each call of nixpkgs' own function. */
  readonly nixpkgsCalls: Stack[] = [];
  derivations = 0;
  elapsedMs = 0;

  private readonly frames: (Frame | null)[] = [null];
  /** The file of each frame that counts only as its file. Within one, the clock need not be read. */
  private readonly units: (Unit | null)[] = [null];
  private depth = 0;
  /** The `Stack` of each depth, which is right up to `knownDepth`. */
  private readonly known = [this.stacks[0]];
  private knownDepth = 0;
  private context: Context | null = null;
  /** By the attributes that `derivation` was given. */
  private readonly mentions = new WeakMap<Attrs, Mention>();
  private readonly nixpkgsScopes = new WeakSet<Env>();
  private isOn = false;
  private sampledAt = 0;
  private due = Infinity;

  readonly notice: Observer["notice"];

  /** The observer that it replaces still learns of each file and warning, so that it can explain a failure. */
  constructor(
    private readonly roles: Roles,
    private readonly replaced: Observer | null,
  ) {
    this.notice = replaced?.notice?.bind(replaced);
  }

  /** Only what runs in here is recorded. */
  record(work: () => void): void {
    this.isOn = true;
    this.due = this.sampledAt = performance.now();
    try {
      work();
    } finally {
      this.sample();
      this.isOn = false;
      this.due = Infinity;
    }
  }

  watches(source: SourceFile): boolean {
    this.replaced?.watches(source);
    return this.roles.admit(source);
  }

  enter(expr: Expr, env: Env): void {
    const { unit } = expr;
    if (unit === this.units[this.depth]) {
      this.frames[++this.depth] = expr;
      this.units[this.depth] = unit;
    } else this.push(expr, this.roles.isMine(unit) ? null : unit);
    if (this.roles.nixpkgsEntries.includes(unit.source)) this.noteNixpkgs(unit, env);
  }

  enterContext(message: Lazy): void {
    this.context = new Context(message, this.context);
    this.push(this.context);
  }

  enterDerivation(name: Bytes, attrs: Attrs): void {
    this.push(new Instantiation(name, this.mentions.get(attrs)));
  }

  leave(value: Value | undefined): void {
    const unit = this.units[this.depth];
    if ((unit === null || unit !== this.units[this.depth - 1]) && performance.now() >= this.due) this.sample();
    const frame = this.frames[this.depth--] as Frame;
    if (this.knownDepth > this.depth) this.knownDepth = this.depth;
    if (frame instanceof Context) this.context = frame.outer;
    else if (!(value instanceof Attrs) || !this.isOn) return;
    else if (frame instanceof Instantiation) this.derivations++;
    else if (this.roles.isConfiguration(frame.unit)) this.noteMention(value, frame);
  }

  private push(frame: Frame, unit: Unit | null = null): void {
    if (performance.now() >= this.due) this.sample();
    this.frames[++this.depth] = frame;
    this.units[this.depth] = unit;
  }

  private sample(): void {
    const ms = performance.now() - this.sampledAt;
    this.currentStack().ms += ms;
    this.elapsedMs += ms;
    this.sampledAt = performance.now();
    const interval = Math.min(MOST_INTERVAL_MS, Math.max(LEAST_INTERVAL_MS, this.elapsedMs * SHARE_OF_ELAPSED));
    this.due = this.sampledAt + interval;
  }

  private currentStack(): Stack {
    const { known, frames } = this;
    for (; this.knownDepth < this.depth; this.knownDepth++) {
      const [outer, frame] = [known[this.knownDepth], frames[this.knownDepth + 1]];
      let stack = outer.lastInner;
      while (stack !== null && stack.frame !== frame) stack = stack.sibling;
      if (stack === null) {
        stack = { frame, outer, sibling: outer.lastInner, lastInner: null, ms: 0 };
        outer.lastInner = stack;
        this.stacks.push(stack);
      }
      known[this.knownDepth + 1] = stack;
    }
    return known[this.depth];
  }

  /** The first to name it counts, unless a file of mine follows. A view is a large set, and no derivation. */
  private noteMention(value: Attrs, expr: Expr): void {
    const given = value.view === null ? value.get(Sym.drvAttrs) : undefined;
    if (!(given instanceof Attrs)) return;
    const earlier = this.mentions.get(given);
    if (earlier === undefined || (this.roles.isMine(expr.unit) && !this.roles.isMine(earlier.expr.unit)))
      this.mentions.set(given, { expr, context: this.context });
  }

  /** Each call has a scope of its own, which lies just inside those that the file opens before its function. */
  private noteNixpkgs({ words, root }: Unit, env: Env): void {
    const scopes: Env[] = [];
    for (let scope = env; scope.up; scope = scope.up) scopes.push(scope);
    for (let node = root; words[node] === Kind.Let; node = words[node + Let.Body]) scopes.pop();
    const scope = scopes.at(-1);
    if (!this.isOn || scope === undefined || this.nixpkgsScopes.has(scope)) return;
    this.nixpkgsScopes.add(scope);
    this.nixpkgsCalls.push(this.currentStack());
  }
}
