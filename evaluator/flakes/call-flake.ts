// Calls a flake's `outputs` with its inputs. An input is fetched when its value is first needed.

import { type Bytes, encode } from "../base/bytes.ts";
import { asNixErrors } from "../errors/fetching.ts";
import { call } from "../eval/call.ts";
import type { Evaluator } from "../evaluator.ts";
import { relativePathOf } from "../fetchers/input.ts";
import { attrsOf } from "../fetchers/nix-values.ts";
import { sourceInfo } from "../fetchers/source-info.ts";
import { storePathString } from "../fetchers/trees.ts";
import type { Attrs } from "../values/attrs.ts";
import { expectAttrs } from "../values/expect.ts";
import { defer, Thunk } from "../values/thunk.ts";
import { update } from "../values/update.ts";
import type { Lazy } from "../values/value.ts";
import { type FlakeSource, fetchSource, readFlake, relativeSource } from "./flake-source.ts";
import { findInput, type InputPath, isFollows } from "./lock-file.ts";
import { type FlakeGraph, type FlakeNode, type ResolveOptions, resolveInputs } from "./resolve-inputs.ts";

export interface Flake {
  /** What `outputs` returned. Evaluating only this asks git nothing about the state of the work tree. */
  readonly outputs: Thunk;
  /** `self`: the outputs, with `inputs`, `outPath` and the rest. */
  readonly self: Thunk;
  /** Each is fetched when it is first evaluated. */
  readonly inputs: Attrs;
}

/** A node once it is fetched. */
interface Placed {
  readonly source: FlakeSource;
  readonly info: Thunk;
  /** What follows the store path in `outPath`. Nix does not tidy it, so `/./sub` stays so. */
  readonly suffix: Bytes;
}

/** An input that was fetched. One with a relative path is none: it is a part of the flake that names it. */
export interface PlacedInput {
  readonly path: InputPath;
  readonly source: FlakeSource;
}

const placedByEvaluator = new WeakMap<Evaluator, PlacedInput[]>();

/** Of every flake that the evaluator has called. The list only grows. */
export function placedInputs(ev: Evaluator): PlacedInput[] {
  const placed = placedByEvaluator.get(ev) ?? [];
  if (placed.length === 0) placedByEvaluator.set(ev, placed);
  return placed;
}

export interface InputEdge {
  readonly path: InputPath;
  /** Where it leads, after any `follows`. */
  readonly node: FlakeNode;
  readonly follows?: InputPath;
}

const inputEdges = new WeakMap<Thunk, InputEdge>();

/** Tells an input by its unevaluated value, wherever a flake has put that. */
export const inputEdgeOf = (lazy: Lazy): InputEdge | undefined =>
  lazy instanceof Thunk ? inputEdges.get(lazy) : undefined;

const segment = (path: string): Bytes => (path === "" ? "" : `/${encode(path)}`);

class Calls {
  private readonly flakes = new Map<FlakeNode, Flake>();
  private readonly placed = new Map<FlakeNode, Placed>();

  constructor(
    private readonly ev: Evaluator,
    private readonly graph: FlakeGraph,
  ) {}

  flake(node: FlakeNode): Flake {
    const known = this.flakes.get(node);
    if (known !== undefined) return known;
    const { ev } = this;
    const edges = [...node.inputs].map(([name, edge]) => {
      const [target, follows] = isFollows(edge) ? [this.at(edge), edge] : [edge];
      const input = defer(() => this.flake(target).self);
      inputEdges.set(input, { path: [...node.path, name], node: target, follows });
      return [name, input];
    });
    const inputs = attrsOf(ev, Object.fromEntries(edges));
    const outputs = defer(() =>
      call(ev, readFlake(ev, this.place(node).source).outputs, update(inputs, attrsOf(ev, { self }))),
    );
    const self: Thunk = defer(() => {
      const plain = this.plain(node);
      return node.isFlake
        ? update(update(expectAttrs(ev, outputs), plain), attrsOf(ev, { inputs, outputs, _type: "flake" }))
        : plain;
    });
    const flake = { outputs, self, inputs };
    this.flakes.set(node, flake);
    return flake;
  }

  /** All that an input with `flake = false` has. */
  private plain(node: FlakeNode): Attrs {
    const { source, info, suffix } = this.place(node);
    const outPath = defer(() => storePathString(source.tree.storePath(), suffix));
    return update(expectAttrs(this.ev, info), attrsOf(this.ev, { sourceInfo: info, outPath }));
  }

  /** Every `follows` was checked when the graph was made. */
  private at(path: InputPath): FlakeNode {
    return findInput(this.graph.root, path) ?? this.graph.root;
  }

  private place(node: FlakeNode): Placed {
    const placed = this.placed.get(node) ?? asNixErrors(() => this.fetch(node));
    this.placed.set(node, placed);
    return placed;
  }

  private fetch(node: FlakeNode): Placed {
    const { origin, path } = node;
    if (typeof origin === "function") {
      const source = origin();
      return this.own(node, source, source.folder.slice(source.tree.root.length));
    }
    const { locked } = origin;
    const relative = relativePathOf(locked.input);
    if (relative === undefined) return this.own(node, fetchSource(this.ev, locked, path, true), segment(locked.dir));
    const parent = this.place(this.at(origin.parent ?? []));
    const source = relativeSource(parent.source, relative, locked, path);
    return { source, info: parent.info, suffix: parent.suffix + segment(relative) + segment(locked.dir) };
  }

  private own(node: FlakeNode, source: FlakeSource, suffix: Bytes): Placed {
    const isPart = relativePathOf(source.input) !== undefined;
    if (node !== this.graph.root && !isPart) placedInputs(this.ev).push({ path: node.path, source });
    const revision = node === this.graph.root && this.graph.isOutdated ? "hidden" : "as-found";
    const info = defer(() => sourceInfo(this.ev, source.tree, source.input, asNixErrors(source.facts), revision));
    return { source, info, suffix };
  }
}

export interface CalledFlake extends Flake {
  readonly source: FlakeSource;
  readonly graph: FlakeGraph;
}

export function callFlake(ev: Evaluator, source: FlakeSource, options: ResolveOptions): CalledFlake {
  const graph = asNixErrors(() => resolveInputs(ev, source, options));
  return { ...new Calls(ev, graph).flake(graph.root), source, graph };
}
