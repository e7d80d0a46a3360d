/** Turns one node into a closure. Its children become sites, which wait until they are needed. */
import { Kind, type Node, Sequence } from "../syntax/tree.ts";
import { compileCall } from "./call.ts";
import { compileAssert, compileIf, compileWith, compileWithVariable } from "./control.ts";
import { compileIndented, compileInterpolation, compilePathInterpolation } from "./interpolation.ts";
import { compileBinary, compileNot } from "./operators.ts";
import { positionAttrs } from "./positions.ts";
import { compileHasAttr, compileSelect } from "./select.ts";
import { compileLet, compileSet } from "./sets.ts";
import { type Code, delayAll, site, sitesAfter } from "./site.ts";
import type { Unit } from "./unit.ts";

export function compile(unit: Unit, node: Node): Code {
  const kind: Kind = unit.words[node];
  switch (kind) {
    case Kind.Call:
      return compileCall(unit, node);
    case Kind.Select:
      return compileSelect(unit, node);
    case Kind.Set:
      return compileSet(unit, node);
    case Kind.List:
      return compileList(unit, node);
    case Kind.Let:
      return compileLet(unit, node);
    case Kind.If:
      return compileIf(unit, node);
    case Kind.Interpolation:
      return compileInterpolation(unit, node);
    case Kind.Indented:
      return compileIndented(unit, node);
    case Kind.PathInterpolation:
      return compilePathInterpolation(unit, node);
    case Kind.HasAttr:
      return compileHasAttr(unit, node);
    case Kind.With:
      return compileWith(unit, node);
    case Kind.Assert:
      return compileAssert(unit, node);
    case Kind.Not:
      return compileNot(unit, node);
    case Kind.CurrentPosition:
      return () => positionAttrs(unit.ev, unit.position(node));
    default:
      if (kind >= Kind.Equal) return compileBinary(unit, node);
      return kind === Kind.FreeVariable && unit.global(node) === undefined
        ? compileWithVariable(unit, node)
        : compileLeaf(unit, node);
  }
}

function compileList(unit: Unit, node: Node): Code {
  const items = sitesAfter(unit, node + Sequence.Count);
  return (env) => delayAll(items, env);
}

/** A variable, a constant or a function, in one of the few places that need a thunk even for those. */
function compileLeaf(unit: Unit, node: Node): Code {
  const leaf = site(unit, node);
  return (env) => leaf.evaluate(env);
}
