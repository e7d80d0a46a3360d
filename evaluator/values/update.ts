/**
 * The `//` operator. Small sets are merged. Large ones are stacked as layers, and neighbouring layers are merged only
 * when they are of like size, so a look-up visits few layers and a long run of updates costs n log n, not n².
 */
import type { Position } from "../syntax/sources.ts";
import { Attrs, VIEW_FROM, type View } from "./attrs.ts";
import { Shape } from "./shape.ts";
import type { SymbolId } from "./symbols.ts";
import type { Lazy } from "./value.ts";

const SMALL_LAYER = 32;
const MAX_LAYERS = 32;

class Layers implements View {
  readonly weight: number;

  /** Later layers win. */
  constructor(readonly layers: readonly Attrs[]) {
    this.weight = 0;
    for (let i = 0; i < layers.length; i++) this.weight += layers[i].weight;
  }

  get(id: SymbolId): Lazy | undefined {
    for (let i = this.layers.length - 1; i >= 0; i--) {
      const value = this.layers[i].get(id);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  positionOf(id: SymbolId): Position | undefined {
    for (let i = this.layers.length - 1; i >= 0; i--) {
      const position = this.layers[i].positionOf(id);
      if (position !== undefined) return position;
    }
    return undefined;
  }

  flatten(): Attrs {
    return this.layers.reduceRight((right, left) => merge(left, right));
  }
}

export function update(left: Attrs, right: Attrs): Attrs {
  if (left.weight === 0) return right;
  if (right.weight === 0) return left;
  if (left.weight + right.weight < VIEW_FROM) return merge(left, right);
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
  const leftIds = leftShape.ids;
  const rightIds = rightShape.ids;
  const leftValues = left.values;
  const rightValues = right.values;
  const ids = shape.ids;
  const values = new Array<Lazy>(ids.length);
  for (let slot = 0, l = 0, r = 0; slot < ids.length; slot++) {
    if (r < rightIds.length && rightIds[r] === ids[slot]) {
      values[slot] = rightValues[r++];
      if (l < leftIds.length && leftIds[l] === ids[slot]) l++;
    } else values[slot] = leftValues[l++];
  }
  return new Attrs(shape, values);
}

function mergeShapes(left: Shape, right: Shape): Shape {
  const leftIds = left.ids;
  const rightIds = right.ids;
  let size = leftIds.length + rightIds.length;
  for (let l = 0, r = 0; l < leftIds.length && r < rightIds.length; ) {
    const difference = leftIds[l] - rightIds[r];
    if (difference === 0) size--;
    if (difference <= 0) l++;
    if (difference >= 0) r++;
  }
  if (size === rightIds.length) return right;
  const ids = new Array<SymbolId>(size);
  const positions = new Array<Position>(size);
  for (let slot = 0, l = 0, r = 0; slot < size; slot++) {
    if (r === rightIds.length || (l < leftIds.length && leftIds[l] < rightIds[r])) {
      ids[slot] = leftIds[l];
      positions[slot] = left.positionAt(l++);
    } else {
      if (l < leftIds.length && leftIds[l] === rightIds[r]) l++;
      ids[slot] = rightIds[r];
      positions[slot] = right.positionAt(r++);
    }
  }
  const merged = new Shape(ids, positions);
  if (size < VIEW_FROM) {
    right.lastLeft = left;
    right.lastMerged = merged;
  }
  return merged;
}
