/**
 * The `//` operator. Small sets are merged. Large ones are stacked as layers, and neighbouring layers are merged only
 * when they are of like size, so a look-up visits few layers and a long run of updates costs n log n, not n².
 */
import type { Position } from "../base/sources.ts";
import type { SymbolId } from "../base/symbols.ts";
import { Attrs, type View } from "./attrs.ts";
import { NO_POSITIONS, Shape } from "./shape.ts";
import type { Lazy } from "./value.ts";

/** Below this size, copying is cheaper. */
const LAYERED_FROM = 256;
const SMALL_LAYER = 32;
const MAX_LAYERS = 96;

class Layers implements View {
  readonly weight: number;
  /** How many more layers may be searched before merging them all would have been cheaper. */
  private patience: number;

  /** Later layers win. */
  constructor(public layers: readonly Attrs[]) {
    let weight = 0;
    for (let i = 0; i < layers.length; i++) weight += layers[i].weight;
    this.weight = weight;
    this.patience = weight >> 1;
  }

  get(id: SymbolId): Lazy | undefined {
    const layers = this.layersToSearch();
    for (let i = layers.length - 1; i >= 0; i--) {
      const value = layers[i].get(id);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  positionOf(id: SymbolId): Position | undefined {
    const layers = this.layersToSearch();
    for (let i = layers.length - 1; i >= 0; i--) {
      const position = layers[i].positionOf(id);
      if (position !== undefined) return position;
    }
    return undefined;
  }

  private layersToSearch(): readonly Attrs[] {
    this.patience -= this.layers.length - 1;
    if (this.patience < 0 && this.layers.length > 1) this.flatten();
    return this.layers;
  }

  flatten(): Attrs {
    // The lightest pair of neighbours goes first, so that the large layers are copied as seldom as can be.
    const layers = this.layers.slice();
    const weightAt = (i: number): number => layers[i].weight + layers[i + 1].weight;
    while (layers.length > 1) {
      let lightest = 0;
      for (let i = 1; i < layers.length - 1; i++) if (weightAt(i) < weightAt(lightest)) lightest = i;
      layers.splice(lightest, 2, merge(layers[lightest], layers[lightest + 1]));
    }
    this.layers = layers;
    return layers[0];
  }
}

export function update(left: Attrs, right: Attrs): Attrs {
  if (left.weight === 0) return right;
  if (right.weight === 0) return left;
  if (left.weight + right.weight < LAYERED_FROM) return merge(left, right);
  const stack = layersOf(left).slice();
  for (let layer of layersOf(right)) {
    while (stack.length > 0 && areAlike(stack[stack.length - 1], layer)) layer = merge(stack.pop() as Attrs, layer);
    stack.push(layer);
  }
  if (stack.length === 1) return stack[0];
  const layers = new Layers(stack);
  return stack.length > MAX_LAYERS ? layers.flatten() : Attrs.viewing(layers);
}

const layersOf = (attrs: Attrs): readonly Attrs[] => (attrs.view instanceof Layers ? attrs.view.layers : [attrs]);

/** A view is left alone: merging it would make all of its thunks. */
function areAlike(a: Attrs, b: Attrs): boolean {
  if (a.view !== null || b.view !== null) return false;
  return Math.max(a.weight, b.weight) <= Math.max(SMALL_LAYER, 1.5 * Math.min(a.weight, b.weight));
}

function merge(left: Attrs, right: Attrs): Attrs {
  const leftShape = left.shape;
  const rightShape = right.shape;
  const shape =
    rightShape.lastLeft === leftShape ? (rightShape.lastMerged as Shape) : mergeShapes(leftShape, rightShape);
  if (shape === rightShape) return right.copy();
  return new Attrs(shape, mergeValues(shape.ids, leftShape.ids, left.values, rightShape.ids, right.values));
}

// Each loop has a function to itself. V8 compiles a long loop while it runs, and would soon have to throw away code that
// holds more than the loop, since nothing is known yet of what follows it.

type Ids = readonly SymbolId[];

function mergeValues(ids: Ids, leftIds: Ids, left: readonly Lazy[], rightIds: Ids, right: readonly Lazy[]): Lazy[] {
  const values = new Array<Lazy>(ids.length);
  for (let slot = 0, l = 0, r = 0; slot < ids.length; slot++) {
    const isLeft = l < leftIds.length && leftIds[l] === ids[slot];
    values[slot] = r < rightIds.length && rightIds[r] === ids[slot] ? right[r++] : left[l];
    if (isLeft) l++;
  }
  return values;
}

function countDistinct(left: Ids, right: Ids): number {
  let size = left.length + right.length;
  for (let l = 0, r = 0; l < left.length && r < right.length; ) {
    const difference = left[l] - right[r];
    if (difference === 0) size--;
    if (difference <= 0) l++;
    if (difference >= 0) r++;
  }
  return size;
}

/** More than any id. */
const PAST_THE_END = 2 ** 30 - 1;

/** `positions` is filled too, unless it is `NO_POSITIONS`. */
function mergeNames(left: Shape, right: Shape, ids: SymbolId[], positions: Position[]): void {
  const leftIds = left.ids;
  const rightIds = right.ids;
  for (let slot = 0, l = 0, r = 0; slot < ids.length; slot++) {
    const leftId = l < leftIds.length ? leftIds[l] : PAST_THE_END;
    const rightId = r < rightIds.length ? rightIds[r] : PAST_THE_END;
    ids[slot] = Math.min(leftId, rightId);
    if (positions !== NO_POSITIONS) positions[slot] = leftId < rightId ? left.positionAt(l) : right.positionAt(r);
    if (leftId <= rightId) l++;
    if (leftId >= rightId) r++;
  }
}

function mergeShapes(left: Shape, right: Shape): Shape {
  const size = countDistinct(left.ids, right.ids);
  if (size === right.ids.length) return right;
  const ids = new Array<SymbolId>(size);
  const positions = left.hasPositions || right.hasPositions ? new Array<Position>(size) : NO_POSITIONS;
  mergeNames(left, right, ids, positions as Position[]);
  const merged = new Shape(ids, positions);
  if (size < LAYERED_FROM) {
    right.lastLeft = left;
    right.lastMerged = merged;
  }
  return merged;
}
