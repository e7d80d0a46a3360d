import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { child } from "../../../evaluator/base/paths.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { hexHashOf } from "../../../evaluator/store/hash.ts";
import { isFixedOutput } from "../../../evaluator/store/store.ts";
import { textOfSource } from "../recipes/generated.ts";

/** What a `.drv` file says. */
export interface Recipe {
  readonly outputs: ReadonlyMap<Bytes, Bytes>;
  readonly isFixed: boolean;
  readonly inputs: ReadonlyMap<Bytes, readonly Bytes[]>;
  readonly sources: readonly Bytes[];
  readonly system: Bytes;
  readonly builder: Bytes;
  readonly args: readonly Bytes[];
  readonly env: ReadonlyMap<Bytes, Bytes>;
}

/** Where one side's store objects are looked up. It answers in plain data, so it may stand for another thread. */
export interface Shelf {
  recipe(path: Bytes): Recipe | undefined;
  /** Undefined for a folder, and for a file that is large or no text. */
  text(path: Bytes): Bytes | undefined;
  /** A hash for each file by its relative path, which is empty if `path` is itself one. Undefined if there are too many. */
  files(path: Bytes): ReadonlyMap<Bytes, string> | undefined;
}

/** A copy of nixpkgs is not read to name its files. */
const MAX_FILES = 20_000;

function readRecipe(ev: Evaluator, path: Bytes): Recipe | undefined {
  const drv = attempt(() => ev.store.derivation(path));
  if (drv instanceof NixError) return undefined;
  const { system, builder, args, inputSources: sources } = drv;
  const outputs = new Map(drv.outputs.map((output) => [output.name, output.path]));
  const [inputs, env] = [new Map(drv.inputDerivations), new Map(drv.env)];
  return { system, builder, args, outputs, inputs, sources, env, isFixed: isFixedOutput(drv) };
}

function hashFiles(ev: Evaluator, top: Bytes): Map<Bytes, string> | undefined {
  const { files } = ev;
  const kind = files.stat(top)?.kind;
  const entries = kind === undefined ? [] : [{ path: top, kind }];
  for (const { path, kind } of entries) {
    ev.tick();
    if (kind === "directory")
      for (const [name, kind] of files.list(path)) entries.push({ path: child(path, name), kind });
    if (entries.length > MAX_FILES) return undefined;
  }
  const hashOf = (path: Bytes, isLink: boolean): string => {
    ev.tick(50);
    if (isLink) return `link ${files.readLink(path)}`;
    return `${files.expectStat(path).isExecutable ? "executable" : "file"} ${hexHashOf("sha256", files.read(path))}`;
  };
  const leaves = entries.filter(({ kind }) => kind === "regular" || kind === "symlink");
  return new Map(leaves.map(({ path, kind }) => [path.slice(top.length + 1), hashOf(path, kind === "symlink")]));
}

/** Each answer is asked for once. */
export function remembering<T>(read: (path: Bytes) => T): (path: Bytes) => T {
  const known = new Map<Bytes, T>();
  return (path) => {
    if (!known.has(path)) known.set(path, read(path));
    return known.get(path) as T;
  };
}

const shelves = new WeakMap<Evaluator, Shelf>();

export function shelfOf(ev: Evaluator): Shelf {
  const shelf = shelves.get(ev) ?? {
    recipe: remembering((path) => readRecipe(ev, path)),
    text: (path) => textOfSource(ev, path),
    files: remembering((path) => {
      const hashes = attempt(() => hashFiles(ev, path));
      return hashes instanceof NixError ? undefined : hashes;
    }),
  };
  shelves.set(ev, shelf);
  return shelf;
}
