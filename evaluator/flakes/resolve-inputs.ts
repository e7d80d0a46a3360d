// Works out a flake's graph of inputs as `nix flake lock` would, but in memory. An input whose declaration still
// matches the lock file is taken from there and is not fetched; any other flake is fetched, to read its own inputs.
import { posix } from "node:path";
import { encode } from "../base/bytes.ts";
import type { Evaluator } from "../evaluator.ts";
import { isPinned } from "../fetchers/access.ts";
import { relativePathOf } from "../fetchers/input.ts";
import { describeFlakeRef, type FlakeRef, flakeRefKey } from "../fetchers/reference.ts";
import { FetchError } from "../host/fetcher.ts";
import { type DeclaredInput, plainInput } from "./flake-file.ts";
import { type FlakeSource, fetchFlake, fetchSource, readFlake, readLock, relativeSource } from "./flake-source.ts";
import { type Edges, findInput, type InputPath, isFollows, type LockedNode } from "./lock-file.ts";

export interface FlakeNode {
  readonly path: InputPath;
  readonly inputs: Edges<FlakeNode>;
  readonly isFlake: boolean;
  /** An entry of a lock file, or else a way to the source. */
  readonly origin: LockedNode | (() => FlakeSource);
}

export interface FlakeGraph {
  readonly root: FlakeNode;
  /** Whether Nix would have to rewrite the lock file. */
  readonly isOutdated: boolean;
}

export interface ResolveOptions {
  /** From `--override-input`, by input path with slashes. */
  readonly overrides: ReadonlyMap<string, FlakeRef>;
  /** False for `getFlake` in pure evaluation. */
  readonly allowUnlocked: boolean;
  /** As for `nix flake update`: the input paths, with slashes, whose lock entries do not count. Empty for all. */
  readonly update?: readonly string[];
}

/** A flake, as the one that declares some inputs. */
interface Declarer {
  readonly path: InputPath;
  /** What its relative inputs start from. */
  readonly source: FlakeSource;
}

interface Wish {
  readonly input: DeclaredInput;
  readonly by: Declarer;
}

interface Level {
  readonly declared: ReadonlyMap<string, DeclaredInput>;
  readonly by: Declarer;
  readonly old: Edges<LockedNode>;
  /** The flake whose lock file `old` is from. Its `follows` start there. */
  readonly lockOwner: InputPath;
  /** Whether `declared` was itself taken from the lock file. */
  readonly isFromLock: boolean;
}

const shown = (path: InputPath): string => path.join("/");

class Resolver {
  readonly warnings: string[] = [];
  isOutdated = false;
  /** By input path. The outermost flake has the first word. */
  private readonly overrides = new Map<string, Wish>();
  private readonly visited = new Set<string>();
  /** The flakes that are being read, against cycles. */
  private readonly ancestors = new Map<string | LockedNode, FlakeNode>();

  constructor(
    private readonly ev: Evaluator,
    private readonly options: ResolveOptions,
  ) {}

  resolve(source: FlakeSource): FlakeNode {
    const root: FlakeNode = { path: [], inputs: new Map(), isFlake: true, origin: () => source };
    for (const [path, ref] of this.options.overrides)
      this.overrides.set(path, { input: plainInput(ref), by: { path: [], source } });
    this.fillFromSource(root, source);
    for (const [path, ref] of this.options.overrides) {
      if (!this.visited.has(path))
        this.warnings.push(`the flag '--override-input ${path} ${describeFlakeRef(ref)}' does not match any input`);
    }
    return root;
  }

  private fillFromSource(node: FlakeNode, source: FlakeSource, lock?: Pick<Level, "old" | "lockOwner">): void {
    const { old, lockOwner } = lock ?? { old: readLock(this.ev, source), lockOwner: node.path };
    this.fill(node, {
      declared: readFlake(this.ev, source).inputs,
      by: { path: node.path, source },
      old,
      lockOwner,
      isFromLock: false,
    });
  }

  private fill(node: FlakeNode, level: Level): void {
    this.ev.tick();
    for (const [name, input] of level.declared) this.collectOverrides(input, [...node.path, name], level.by);
    for (const path of node.path.length === 0 ? [] : this.overrides.keys()) {
      const name = posix.basename(path);
      if (posix.dirname(path) === shown(node.path) && !level.declared.has(name)) {
        this.warnings.push(`input '${shown(node.path)}' has an override for a non-existent input '${name}'`);
      }
    }
    if ([...level.old.keys()].some((name) => !level.declared.has(name))) this.isOutdated = true;
    for (const [name, input] of level.declared) node.inputs.set(name, this.edge([...node.path, name], input, level));
  }

  private collectOverrides(input: DeclaredInput, path: InputPath, by: Declarer): void {
    for (const [name, inner] of input.overrides) {
      const key = shown([...path, name]);
      if ((inner.ref || inner.follows) && !this.overrides.has(key)) this.overrides.set(key, { input: inner, by });
      this.collectOverrides(inner, [...path, name], by);
    }
  }

  private edge(path: InputPath, declared: DeclaredInput, level: Level): FlakeNode | InputPath {
    const name = path[path.length - 1];
    const override = this.overrides.get(shown(path));
    const { input, by } = override ?? { input: declared, by: level.by };
    const old = level.old.get(name);
    this.visited.add(shown(path));

    if (input.follows !== undefined) {
      const target = [...(level.isFromLock && !override ? level.lockOwner : by.path), ...input.follows];
      if (old === undefined || !isFollows(old) || shown([...level.lockOwner, ...old]) !== shown(target))
        this.isOutdated = true;
      return target;
    }
    const ref = input.ref ?? { input: { type: "indirect", id: name }, dir: "" };
    const isRelative = relativePathOf(ref.input) !== undefined;
    const isByFlag = this.options.overrides.has(shown(path));
    if (!isByFlag && this.isUpdated(path)) return this.updated(path, ref, declared.isFlake, by);
    if (old !== undefined && !isFollows(old) && !isByFlag && flakeRefKey(old.original) === flakeRefKey(ref)) {
      // Lix, and Nix before 2.26, note no parent: it is the flake that names the input.
      const declarer = override ? by.path : path.slice(0, -1);
      const parent = old.parent ? [...level.lockOwner, ...old.parent] : isRelative ? declarer : undefined;
      const isSamePlace = parent !== undefined && ((level.isFromLock && !override) || shown(parent) === shown(by.path));
      if (!isRelative || isSamePlace) return this.keep(path, { ...old, parent }, old, level, by);
    }
    if (!this.options.allowUnlocked && !isRelative && !isPinned(this.ev, ref.input)) {
      throw new FetchError(`cannot update unlocked flake input '${shown(path)}' in pure mode`);
    }
    if (!isByFlag && !path.some((_, length) => length > 0 && this.isUpdated(path.slice(0, length))))
      this.warnings.push(
        `input '${shown(path)}' is not in the lock file; using '${describeFlakeRef(ref)}' as it is now, and writing nothing`,
      );
    this.isOutdated = true;
    return this.create(path, ref, declared.isFlake, by);
  }

  private isUpdated(path: InputPath): boolean {
    const { update } = this.options;
    return update !== undefined && (update.length === 0 ? path.length === 1 : update.includes(shown(path)));
  }

  /** `self` keeps its revision, so that an update shows as a change of the inputs alone. */
  private updated(path: InputPath, ref: FlakeRef, isFlake: boolean, by: Declarer): FlakeNode {
    const { isOutdated } = this;
    const node = this.create(path, ref, isFlake, by);
    this.isOutdated = isOutdated;
    return node;
  }

  private keep(path: InputPath, origin: LockedNode, old: LockedNode, level: Level, by: Declarer): FlakeNode {
    // Versions 5 and 6 may hold cycles.
    const cyclic = this.ancestors.get(old);
    if (cyclic !== undefined) return cyclic;
    const node: FlakeNode = { path, inputs: new Map(), isFlake: old.isFlake, origin };
    const edges = [...old.inputs];
    const lock = { old: old.inputs, lockOwner: level.lockOwner };
    // A `follows` that nobody above asks for is either the flake's own or a leftover. Only the flake can tell which.
    const isInDoubt =
      !level.isFromLock && edges.some(([name, edge]) => isFollows(edge) && !this.overrides.has(shown([...path, name])));
    this.ancestors.set(old, node);
    if (isInDoubt) this.fillFromSource(node, this.source(path, old.locked, by, "locked"), lock);
    else {
      const declare = (edge: LockedNode | InputPath): DeclaredInput =>
        isFollows(edge) ? { ...plainInput(), follows: edge } : plainInput(edge.original, edge.isFlake);
      const declared = new Map(edges.map(([name, edge]) => [name, declare(edge)]));
      this.fill(node, { ...lock, declared, by: { path, source: by.source }, isFromLock: true });
    }
    this.ancestors.delete(old);
    return node;
  }

  private create(path: InputPath, ref: FlakeRef, isFlake: boolean, by: Declarer): FlakeNode {
    if (!isFlake) return { path, inputs: new Map(), isFlake, origin: () => this.source(path, ref, by, "plain") };
    const source = this.source(path, ref, by, "flake");
    if (this.ancestors.has(source.folder))
      throw new FetchError(`found circular import of flake '${describeFlakeRef(ref)}'`);
    const node: FlakeNode = { path, inputs: new Map(), isFlake, origin: () => source };
    this.ancestors.set(source.folder, node);
    this.fillFromSource(node, source);
    this.ancestors.delete(source.folder);
    return node;
  }

  private source(path: InputPath, ref: FlakeRef, by: Declarer, kind: "locked" | "flake" | "plain"): FlakeSource {
    const relative = relativePathOf(ref.input);
    if (relative !== undefined) return relativeSource(by.source, relative, ref, path);
    return kind === "flake" ? fetchFlake(this.ev, ref, path) : fetchSource(this.ev, ref, path, kind === "locked");
  }
}

function checkFollows(root: FlakeNode): void {
  const nodes = new Set([root]);
  for (const node of nodes) {
    for (const [name, edge] of node.inputs) {
      if (!isFollows(edge)) nodes.add(edge);
      else if (findInput(root, edge) === undefined) {
        throw new FetchError(`input '${shown([...node.path, name])}' follows a non-existent input '${shown(edge)}'`);
      }
    }
  }
}

function checkUpdated(root: FlakeNode, path: InputPath): void {
  let node = root;
  for (const name of path) {
    const edge = node.inputs.get(name);
    if (edge === undefined) {
      const owner = node === root ? "the flake" : `input '${shown(node.path)}'`;
      throw new FetchError(`${owner} has no input '${name}'; it has ${[...node.inputs.keys()].join(", ") || "none"}`);
    }
    if (isFollows(edge)) {
      const followed = edge.length === 0 ? "the flake itself" : `'${shown(edge)}'; update that one`;
      throw new FetchError(`input '${shown([...node.path, name])}' only follows ${followed}`);
    }
    node = edge;
  }
}

export function resolveInputs(ev: Evaluator, source: FlakeSource, options: ResolveOptions): FlakeGraph {
  const resolver = new Resolver(ev, options);
  const root = resolver.resolve(source);
  checkFollows(root);
  for (const path of options.update ?? []) checkUpdated(root, path.split("/"));
  // Not before the end: an attempt that is cancelled starts over.
  for (const warning of resolver.warnings) ev.warn(encode(warning));
  return { root, isOutdated: resolver.isOutdated };
}
