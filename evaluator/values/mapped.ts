/** `mapAttrs` without a thunk for each attribute of a large set: nixpkgs maps all of its packages, and reads a few. */

import type { Position } from "../base/sources.ts";
import type { SymbolId } from "../base/symbols.ts";
import type { Expr } from "../eval/expr.ts";
import { Attrs, type View } from "./attrs.ts";
import { Thunk } from "./thunk.ts";
import type { Lazy } from "./value.ts";

const LAZY_FROM = 1024;

class Mapped implements View {
  readonly weight: number;
  private made: Map<SymbolId, Thunk> | null = null;
  private flat: Attrs | null = null;

  constructor(
    private readonly source: Attrs,
    private readonly step: Expr,
  ) {
    this.weight = source.weight;
  }

  get(id: SymbolId): Lazy | undefined {
    if (this.flat !== null) return this.flat.get(id);
    let thunk = this.made?.get(id);
    if (thunk === undefined && this.source.positionOf(id) !== undefined) {
      thunk = new Thunk(this.step, id);
      this.made ??= new Map();
      this.made.set(id, thunk);
    }
    return thunk;
  }

  positionOf(id: SymbolId): Position | undefined {
    return this.source.positionOf(id) === undefined ? undefined : 0;
  }

  flatten(): Attrs {
    this.flat ??= mapAll(this.source, this.step, this.made);
    this.made = null;
    return this.flat;
  }
}

function mapAll(source: Attrs, step: Expr, made: Map<SymbolId, Thunk> | null): Attrs {
  const { ids } = source.shape;
  const values = new Array<Lazy>(ids.length);
  for (let i = 0; i < ids.length; i++) values[i] = made?.get(ids[i]) ?? new Thunk(step, ids[i]);
  return new Attrs(source.shape.withoutPositions(), values);
}

/** `step` is given each attribute's id. As in Nix, the new attributes have no positions. */
export function mapAttrs(source: Attrs, step: Expr): Attrs {
  return source.weight < LAZY_FROM ? mapAll(source, step, null) : Attrs.viewing(new Mapped(source, step));
}
