/** The steps of the thunks that `map`, `genList` and `mapAttrs` make. They are too many to go through a closure each. */

import type { SymbolId } from "../base/symbols.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Attrs } from "../values/attrs.ts";
import { force } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { call, call2 } from "./call.ts";
import { type Expr, makeStep, Op } from "./expr.ts";

export type ApplyExpr = Expr<[ev: Evaluator, callee: Value]>;
export type ApplyToAttrExpr = Expr<[ev: Evaluator, callee: Lazy, source: Attrs]>;

/** `callee input` */
export const applying = (ev: Evaluator, callee: Value): Expr => makeStep<ApplyExpr>(Op.Apply, ev, callee);

export const runApply = ({ a: ev, b: callee }: ApplyExpr, argument: Lazy): Value => call(ev, callee, argument);

/** `callee name source.${name}`, where the input is the name's id. */
export const applyingToAttrs = (ev: Evaluator, callee: Lazy, source: Attrs): Expr =>
  makeStep<ApplyToAttrExpr>(Op.ApplyToAttr, ev, callee, source);

export const runApplyToAttr = ({ a: ev, b: callee, c: source }: ApplyToAttrExpr, id: SymbolId): Value =>
  call2(ev, force(callee), ev.symbols.name(id), source.get(id) as Lazy);
