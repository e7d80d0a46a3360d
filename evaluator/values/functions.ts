import type { Bytes } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import type { SymbolId } from "../base/symbols.ts";
import type { Expr } from "../eval/expr.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Attrs } from "./attrs.ts";
import type { Lazy, Value } from "./value.ts";

/** One scope at run time. With one variable, `value` is that variable; with more, it is the array of them. */
export class Env {
  constructor(
    readonly up: Env,
    public value: Lazy,
  ) {}
}

/** One name of a set pattern such as `{ a, b ? 1 }`. */
export interface Formal {
  readonly id: SymbolId;
  readonly position: Position;
  readonly hasDefault: boolean;
  /** The source text of the default. */
  defaultText(): Bytes | null;
}

export interface Pattern {
  /** In source order. */
  readonly formals: readonly Formal[];
  readonly hasEllipsis: boolean;
  /** What `builtins.functionArgs` answers. */
  describe(): Attrs;
  /** Makes the scope of a call, or throws if the argument does not fit. */
  bind(outer: Env, argument: Lazy, caller: Position): Env;
}

/** A function expression, shared by all of its closures. */
export interface Lambda {
  readonly position: Position;
  /** The attribute or variable that it is defined as. */
  readonly name: Bytes | null;
  /** The `x` of `x: …` or of `{ … }@x: …`. */
  readonly parameter: Bytes | null;
  readonly pattern: Pattern | null;
  readonly body: Expr;
  /** The body, if that is a function expression too. */
  readonly inner: Lambda | null;
  /** Its source. */
  text(): Bytes;
  /** The variables that it takes from outside, with their values in a closure's scope. */
  captures(env: Env): [name: Bytes, value: Lazy][];
}

export class Closure {
  constructor(
    readonly lambda: Lambda,
    readonly env: Env,
  ) {}
}

export interface Parameter<T = unknown> {
  readonly name: string;
  /** Checks and converts the forced argument. Null for a lazy parameter, which is passed as it is. */
  readonly accept: ((ev: Evaluator, value: Value) => T) | null;
}

/** Made by `builtin` in builtins/declare.ts. */
export class Builtin {
  constructor(
    readonly name: string,
    readonly parameters: readonly Parameter[],
    /** Markdown. */
    readonly doc: string,
    /** Whether it is in scope under its plain name, and not only as `builtins.name` and `__name`. */
    readonly isGlobal: boolean,
    readonly run: (ev: Evaluator, first: unknown, second?: unknown, third?: unknown, caller?: Position) => Value,
  ) {}
}

/** A builtin that has some of its arguments. */
export class PartialBuiltin {
  constructor(
    readonly builtin: Builtin,
    readonly args: readonly Lazy[],
  ) {}
}

export type NixFunction = Closure | Builtin | PartialBuiltin;

export const isFunction = (value: Lazy): value is NixFunction =>
  value instanceof Closure || value instanceof Builtin || value instanceof PartialBuiltin;
