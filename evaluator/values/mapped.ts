/** `mapAttrs` without a thunk for each attribute of a large set: nixpkgs maps all of its packages, and reads a few. */
import { type Expr, native } from "../eval/expr.ts";
import type { Position } from "../syntax/sources.ts";
import { Attrs, VIEW_FROM, type View } from "./attrs.ts";
import type { SymbolId } from "./symbols.ts";
import { Thunk } from "./thunk.ts";
import type { Lazy, Value } from "./value.ts";

type Transform = (id: SymbolId, value: Lazy) => Value;

class Mapped implements View {
  private readonly step: Expr;
  readonly weight: number;
  private made: Map<SymbolId, Thunk> | null = null;
  private flat: Attrs | null = null;

  constructor(
    private readonly source: Attrs,
    transform: Transform,
  ) {
    this.weight = source.weight;
    this.step = native((id: SymbolId) => transform(id, source.get(id) as Lazy));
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
    if (this.flat !== null) return this.flat;
    const shape = this.source.shape.withoutPositions();
    const values = new Array<Lazy>(shape.ids.length);
    for (let i = 0; i < values.length; i++)
      values[i] = this.made?.get(shape.ids[i]) ?? new Thunk(this.step, shape.ids[i]);
    this.flat = new Attrs(shape, values);
    this.made = null;
    return this.flat;
  }
}

/** As in Nix, the new attributes have no positions. */
export function mapAttrs(source: Attrs, transform: Transform): Attrs {
  const mapped = new Mapped(source, transform);
  return source.weight < VIEW_FROM ? mapped.flatten() : Attrs.viewing(mapped);
}
