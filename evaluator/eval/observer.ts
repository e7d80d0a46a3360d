import type { Bytes } from "../base/bytes.ts";
import type { Position, SourceFile } from "../base/sources.ts";
import type { Node } from "../syntax/tree.ts";
import type { Attrs } from "../values/attrs.ts";
import type { Env } from "../values/functions.ts";
import type { Lazy, Value } from "../values/value.ts";
import type { Expr } from "./expr.ts";
import type { Unit } from "./unit.ts";

/**
 * Is told what runs in the files that it chooses, and so can keep a live stack. Other files run as if there were none.
 * It must be the evaluator's before a file is loaded, and must not evaluate.
 */
export interface Observer {
  /** Asked once for each file. */
  watches(source: SourceFile): boolean;
  /** After this many runs an expression is no longer reported, so that a hot loop runs at full speed. */
  readonly patience?: number;
  /** An expression that can run other code starts: a call, a selection, an interpolation, an operator or a test. */
  enter(expr: Expr, env: Env): void;
  /** Follows every `enter…`. The value is undefined after a throw or a cancel. */
  leave(value: Value | undefined): void;
  /** `addErrorContext` starts, in any file. */
  enterContext?(message: Lazy): void;
  /** A derivation's attributes start to be forced and hashed, in any file. `leave` gets the set of its paths. */
  enterDerivation?(name: Bytes, attrs: Attrs): void;
  /** The expressions of a watched file at which `stop` is called, however often they run. */
  stopsIn?(unit: Unit): ReadonlySet<Node> | undefined;
  stop?(expr: Expr, env: Env): void;
  /** `warn`, `trace` or `break` is called, in any file. It returns the line to log in place of `text`. */
  notice?(kind: "warning" | "trace" | "break", text: Bytes, caller: Position): Bytes;
}
