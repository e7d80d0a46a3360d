/**
 * A set is a shape and an array of values. A large set may instead be a *view* of other sets (`a // b`, `mapAttrs`),
 * which answers single look-ups and is flattened, once, when something needs all of its attributes.
 */

import type { Bytes } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import type { SymbolId, SymbolTable } from "../base/symbols.ts";
import { NO_POSITIONS, pick, pickInts, Shape, shapeOf, shapeOrder, uniformInts } from "./shape.ts";
import type { Lazy } from "./value.ts";

export interface View {
  /** At least the number of attributes. */
  readonly weight: number;
  get(id: SymbolId): Lazy | undefined;
  positionOf(id: SymbolId): Position | undefined;
  flatten(): Attrs;
}

const NO_NAMES = shapeOf();

export class Attrs {
  constructor(
    private flatShape: Shape,
    private flatValues: readonly Lazy[],
    public view: View | null = null,
  ) {}

  static viewing(view: View): Attrs {
    return new Attrs(NO_NAMES, [], view);
  }

  get(id: SymbolId): Lazy | undefined {
    if (this.view !== null) return this.view.get(id);
    const slot = this.flatShape.slotOf(id);
    return slot < 0 ? undefined : this.flatValues[slot];
  }

  /** Where the attribute is defined: 0 if that is not known, and undefined if there is no such attribute. */
  positionOf(id: SymbolId): Position | undefined {
    if (this.view !== null) return this.view.positionOf(id);
    const slot = this.flatShape.slotOf(id);
    return slot < 0 ? undefined : this.flatShape.positionAt(slot);
  }

  get shape(): Shape {
    if (this.view !== null) this.flatten(this.view);
    return this.flatShape;
  }

  /** In the order of `shape.ids`. */
  get values(): readonly Lazy[] {
    if (this.view !== null) this.flatten(this.view);
    return this.flatValues;
  }

  get size(): number {
    return this.shape.ids.length;
  }

  /** At least `size`, and known without flattening. */
  get weight(): number {
    return this.view === null ? this.flatValues.length : this.view.weight;
  }

  /** The attribute of that name. */
  lookUp(symbols: SymbolTable, name: Bytes): Lazy | undefined {
    return this.get(symbols.intern(name));
  }

  /** The names in Nix's order. The array is kept, so asking again is free. */
  names(symbols: SymbolTable): readonly Bytes[] {
    return this.shape.listing(symbols).names;
  }

  /** Names and values in Nix's order. */
  entries(symbols: SymbolTable): [Bytes, Lazy][] {
    const { names, slots } = this.shape.listing(symbols);
    return names.map((name, i) => [name, this.flatValues[slots[i]]]);
  }

  /** An equal set that is not the same one. The difference shows when printing, which marks a set met twice. */
  copy(): Attrs {
    return new Attrs(this.flatShape, this.flatValues, this.view);
  }

  private flatten(view: View): void {
    const flat = view.flatten();
    this.flatShape = flat.shape;
    this.flatValues = flat.values;
    this.view = null;
  }
}

export const NO_ATTRS = new Attrs(NO_NAMES, []);

// One view is flattened at once. V8 would otherwise take the fields of a set for constants, and throw the interpreter's
// optimised code away when the first real one is, half-way through a NixOS system.
Attrs.viewing({
  weight: 0,
  get: () => undefined,
  positionOf: () => undefined,
  flatten: () => new Attrs(shapeOf(), []),
}).size;

/** Takes attributes in any order. Of two with the same name, the first wins. */
export class AttrsBuilder {
  private readonly ids: SymbolId[] = [];
  private readonly values: Lazy[] = [];
  private readonly positions: Position[] = [];

  add(id: SymbolId, value: Lazy, position: Position = 0): void {
    this.ids.push(id);
    this.values.push(value);
    this.positions.push(position);
  }

  positionOf(id: SymbolId): Position | undefined {
    const index = this.ids.indexOf(id);
    return index < 0 ? undefined : this.positions[index];
  }

  finish(): Attrs {
    if (this.ids.length === 0) return NO_ATTRS;
    const ids = uniformInts(this.ids);
    const order = shapeOrder(ids);
    const positions = pickInts(uniformInts(this.positions), order);
    return new Attrs(new Shape(pickInts(ids, order), positions), pick(this.values, order));
  }
}

export function makeAttrs(symbols: SymbolTable, entries: Iterable<readonly [Bytes, Lazy]>): Attrs {
  const all = Array.isArray(entries) ? (entries as readonly [Bytes, Lazy][]) : [...entries];
  if (all.length === 0) return NO_ATTRS;
  const ids = new Array<SymbolId>(all.length);
  for (let i = 0; i < all.length; i++) ids[i] = symbols.intern(all[i][0]);
  const order = shapeOrder(ids);
  const values = new Array<Lazy>(order.length);
  for (let slot = 0; slot < order.length; slot++) values[slot] = all[order[slot]][1];
  return new Attrs(new Shape(pickInts(ids, order), NO_POSITIONS), values);
}

/** The attributes in the given slots, which must ascend. */
export function pickAttrs(attrs: Attrs, slots: readonly number[]): Attrs {
  if (slots.length === attrs.size) return attrs.copy();
  if (slots.length === 0) return NO_ATTRS;
  return new Attrs(attrs.shape.pick(slots), pick(attrs.values, slots));
}
