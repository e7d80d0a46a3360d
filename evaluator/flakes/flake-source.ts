// Where a flake or another input stands once it is fetched.
import { posix } from "node:path";
import { type Bytes, decode, encode } from "../base/bytes.ts";
import { asNixErrors } from "../errors/fetching.ts";
import type { Evaluator } from "../evaluator.ts";
import { checkInput } from "../fetchers/access.ts";
import { withAttributes } from "../fetchers/attributes.ts";
import { describeFlakeRef, type FlakeRef } from "../fetchers/reference.ts";
import { type Tree, treesOf } from "../fetchers/trees.ts";
import { FetchError, type Input, type TreeFacts } from "../host/fetcher.ts";
import { type FlakeFile, readFlakeFile } from "./flake-file.ts";
import { type Edges, type InputPath, type LockedNode, parseLockFile } from "./lock-file.ts";

export interface FlakeSource {
  readonly tree: Tree;
  readonly input: Input;
  readonly facts: () => TreeFacts;
  /** Holds flake.nix: the tree's root, or a folder below it. */
  readonly folder: Bytes;
  /** For messages. */
  readonly name: string;
}

function below(tree: Tree, folder: Bytes, relative: string, name: string): Bytes {
  const path = posix.resolve(folder, encode(`./${relative}`));
  if (!`${path}/`.startsWith(`${tree.root}/`)) throw new FetchError(`${name} points outside its source tree`);
  return path;
}

/** `path` is empty for the flake that was asked for. A locked reference is final: it is all that is said of the source. */
export function fetchSource(ev: Evaluator, ref: FlakeRef, path: InputPath, isLocked: boolean): FlakeSource {
  const trees = treesOf(ev);
  const address = `'${describeFlakeRef(ref)}'`;
  const name = path.length === 0 ? `flake ${address}` : `input '${path.join("/")}' (${address})`;
  const fetch = (): FlakeSource => {
    const { input, dir } = isLocked ? ref : trees.registries.resolve(ref);
    if (isLocked) checkInput(ev, input);
    const tree = trees.fetch(input, isLocked);
    return { tree, input, facts: tree.facts, folder: below(tree, tree.root, dir, "its 'dir'"), name };
  };
  return asNixErrors(fetch, `cannot fetch ${name}`);
}

/** Fetches a second time if flake.nix asks for its submodules. */
export function fetchFlake(ev: Evaluator, ref: FlakeRef, path: InputPath): FlakeSource {
  const source = fetchSource(ev, ref, path, false);
  const { self } = readFlake(ev, source);
  const { input, tree, folder } = source;
  if (input.type !== "git" || Object.entries(self).every(([name, value]) => (input[name] ?? false) === value))
    return source;
  const dir = decode(posix.relative(tree.root, folder));
  return fetchSource(
    ev,
    { input: withAttributes(input, { ...self, narHash: undefined, __final: undefined }), dir },
    path,
    false,
  );
}

/** The flake that the user asked for. Only its `nixConfig` counts, not that of an input or of `getFlake`. */
export function fetchRootFlake(ev: Evaluator, ref: FlakeRef): FlakeSource {
  const source = fetchFlake(ev, ref, []);
  ev.applyFlakeConfig(readFlake(ev, source).config());
  return source;
}

/** A relative `path:` input is a folder in the tree of the flake that names it. */
export function relativeSource(parent: FlakeSource, relative: string, ref: FlakeRef, path: InputPath): FlakeSource {
  const name = `input '${path.join("/")}' ('${describeFlakeRef(ref)}')`;
  const folder = below(parent.tree, parent.folder, `${relative}/${ref.dir}`, name);
  return { tree: parent.tree, input: ref.input, facts: () => ({}), folder, name };
}

export function readFlake(ev: Evaluator, source: FlakeSource): FlakeFile {
  return readFlakeFile(ev, source.folder, source.name);
}

export function readLock(ev: Evaluator, { folder }: FlakeSource): Edges<LockedNode> {
  const path = `${folder}/flake.lock`;
  if (ev.files.stat(path) === null) return new Map();
  return parseLockFile(ev.files.read(path).toString(), decode(ev.files.physical(path) ?? path));
}
