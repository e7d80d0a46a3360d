/** Turns a pending expression into the one that its node calls for. Its children are pending in their turn. */
import { Assert, Binary, Call, If, Kind, Sequence, Unary, Variable, With } from "../syntax/tree.ts";
import type { CallExpr } from "./call.ts";
import type { IfExpr, WithVariableExpr } from "./control.ts";
import { become, childOf, childrenOf, type Expr, type NativeExpr, Op, positionOf } from "./expr.ts";
import { type InterpolationExpr, prepareIndented, preparePathInterpolation } from "./interpolation.ts";
import type { PairExpr } from "./operators.ts";
import { positionAttrs } from "./positions.ts";
import { prepareSelect } from "./select.ts";
import { prepareLet, prepareSet } from "./sets.ts";

export type ListExpr = Expr<[items: readonly Expr[]]>;

export function prepare(expr: Expr): void {
  const { unit, node } = expr;
  const kind: Kind = unit.words[node];
  switch (kind) {
    case Kind.Call:
      become<CallExpr>(expr, Op.Call, childOf(expr, Call.Function), childrenOf(expr, Call.Count), positionOf(expr));
      break;
    case Kind.Select:
    case Kind.HasAttr:
      prepareSelect(expr);
      break;
    case Kind.Set:
      prepareSet(expr);
      break;
    case Kind.Let:
      prepareLet(expr);
      break;
    case Kind.List:
      become<ListExpr>(expr, Op.List, childrenOf(expr, Sequence.Count));
      break;
    case Kind.If:
      become<IfExpr>(expr, Op.If, childOf(expr, If.Condition), childOf(expr, If.Then), childOf(expr, If.Else));
      break;
    case Kind.Interpolation:
      become<InterpolationExpr>(expr, Op.Interpolation, childrenOf(expr, Sequence.Count));
      break;
    case Kind.Indented:
      prepareIndented(expr);
      break;
    case Kind.PathInterpolation:
      preparePathInterpolation(expr);
      break;
    case Kind.FreeVariable:
      become<WithVariableExpr>(expr, Op.WithVariable, unit.symbol(unit.words[node + Variable.Name]));
      break;
    case Kind.With:
      become<PairExpr>(expr, Op.With, childOf(expr, With.Scope), childOf(expr, With.Body));
      break;
    case Kind.Assert:
      become<PairExpr>(expr, Op.Assert, childOf(expr, Assert.Condition), childOf(expr, Assert.Body));
      break;
    case Kind.Not:
      become<PairExpr>(expr, Op.Not, childOf(expr, Unary.Operand));
      break;
    case Kind.CurrentPosition:
      prepareCurrentPosition(expr);
      break;
    default:
      become<PairExpr>(expr, Op.Equal + kind - Kind.Equal, childOf(expr, Binary.Left), childOf(expr, Binary.Right));
  }
}

function prepareCurrentPosition(expr: Expr): void {
  become<NativeExpr>(expr, Op.Native, () => positionAttrs(expr.unit.ev, positionOf(expr)));
}
