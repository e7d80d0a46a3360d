/** Who pays for the time of a stack: in each table, the innermost frame that belongs there. */
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Location } from "../../../evaluator/base/sources.ts";
import { type Expr, positionOf } from "../../../evaluator/eval/expr.ts";
import { readable } from "../../shared/text/escape.ts";
import type { Scope } from "../../target/scope.ts";
import { placeName } from "../source/source.ts";
import { asText, tryForce } from "../values/read.ts";
import { Context, type Frame, Instantiation, type Stack } from "./recorder.ts";
import type { Roles } from "./roles.ts";

/** A stack as a flame graph shows it: my lines, modules, options and derivations. */
export interface Flame {
  readonly label: string;
  readonly outer?: Flame;
  readonly isMine?: boolean;
}

export interface Charge {
  readonly line?: string;
  readonly input: string;
  readonly file?: string;
  readonly module?: string;
  readonly option?: string;
  /** A derivation that a configuration names, with whatever it is the first to need. Outside one, the innermost. */
  readonly package?: string;
  readonly isNamed?: boolean;
  readonly derivation?: string;
  readonly flame?: Flame;
}

const OUTSIDE: Charge = { input: "(opening the target)" };
const OPTION = /^while evaluating the option `(.*)':$/s;

export const isExpr = (frame: Frame | null): frame is Expr =>
  frame !== null && !(frame instanceof Context || frame instanceof Instantiation);

/** A recursion among my lines is drawn as one round of it. */
function pushed(outer: Flame | undefined, label: string, isMine = false): Flame {
  if (outer?.label === label) return outer;
  for (let flame = outer; isMine && flame?.isMine; flame = flame.outer) if (flame.label === label) return flame;
  return { label, outer, isMine };
}

export class Charges {
  /** Where each line and file is, by its name. */
  readonly places = new Map<string, Location>();
  readonly byStack = new Map<Stack, Charge>();
  private readonly lines = new Map<Expr, string>();
  private readonly files = new Map<Bytes, string>();

  constructor(
    private readonly scope: Scope,
    private readonly roles: Roles,
    /** My line that enables a module, by the name of the module's file. */
    private readonly enablers: ReadonlyMap<string, Location>,
    /** Without it, a file that looks like a module is none. */
    private readonly hasOptions: boolean,
  ) {}

  /** Its outer stack must have been added. */
  add(stack: Stack): void {
    const { frame, outer } = stack;
    const around = outer && this.byStack.get(outer);
    this.byStack.set(stack, frame && around ? this.within(around, frame) : OUTSIDE);
  }

  lineOf(expr: Expr): string {
    let name = this.lines.get(expr);
    if (name === undefined) {
      name = this.named(this.locate(expr));
      this.lines.set(expr, name);
    }
    return name;
  }

  private within(charge: Charge, frame: Frame): Charge {
    if (frame instanceof Context) {
      const option = this.optionOf(frame);
      // A derivation such as `etc` reads many options, and they are no part of a package.
      return option === undefined ? charge : { ...this.inOption(charge, option), package: undefined, isNamed: false };
    }
    if (!(frame instanceof Instantiation)) return this.at(charge, frame);
    const { mention } = frame;
    const derivation = readable(frame.name);
    // What is asked for would otherwise be the only package.
    const isNamed = mention !== undefined && (charge.derivation !== undefined || charge.option !== undefined);
    let inner = charge;
    if (mention !== undefined) {
      let option: string | undefined;
      for (let { context } = mention; context && option === undefined; context = context.outer)
        option = this.optionOf(context);
      inner = this.at(this.inOption(charge, option), mention.expr);
    }
    const paying = isNamed || !charge.isNamed ? { package: derivation, isNamed } : {};
    return { ...inner, ...paying, derivation, flame: pushed(inner.flame, `derivation ${derivation}`) };
  }

  private inOption(charge: Charge, option: string | undefined): Charge {
    return option === undefined ? charge : { ...charge, option, flame: pushed(charge.flame, `option ${option}`) };
  }

  private at(charge: Charge, expr: Expr): Charge {
    const { roles } = this;
    const { unit } = expr;
    const file = this.fileOf(expr);
    const isMine = roles.isMine(unit);
    const isModule = this.hasOptions && roles.isModule(unit);
    if (!isMine && file === charge.file && (!isModule || file === charge.flame?.label)) return charge;
    const here = { ...charge, file, input: roles.inputOf(unit), module: isModule ? file : charge.module };
    if (isMine) return { ...here, line: this.lineOf(expr), flame: pushed(charge.flame, this.lineOf(expr), true) };
    if (!isModule) return here;
    const enabler = this.enablers.get(file);
    return { ...here, line: enabler ? this.named(enabler) : charge.line, flame: pushed(charge.flame, file) };
  }

  private optionOf({ message }: Context): string | undefined {
    return OPTION.exec(asText(tryForce(message)) ?? "")?.[1];
  }

  private locate(expr: Expr): Location {
    return this.scope.evaluator.sources.locate(positionOf(expr)) as Location;
  }

  private named(place: Location): string {
    const name = placeName(this.scope, place);
    if (!this.places.has(name)) this.places.set(name, place);
    return name;
  }

  private fileOf({ unit: { source } }: Expr): string {
    let name = this.files.get(source.name);
    if (name === undefined) {
      name = source.isFile ? this.scope.opened.ownership().nameOf(source.name) : readable(source.name);
      this.files.set(source.name, name);
      this.places.set(name, { file: source, offset: 0, line: 1, column: 1 });
    }
    return name;
  }
}
