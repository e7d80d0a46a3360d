/** The `builtins` set and the global scope, both derived from the declarations in this folder. */

import { type Bytes, encode } from "../base/bytes.ts";
import type { SymbolId } from "../base/symbols.ts";
import type { Evaluator } from "../evaluator.ts";
import { STORE_DIR } from "../store/paths.ts";
import { type Attrs, makeAttrs } from "../values/attrs.ts";
import type { Builtin } from "../values/functions.ts";
import { defer } from "../values/thunk.ts";
import type { Lazy } from "../values/value.ts";
import { attrsBuiltins } from "./attrs.ts";
import { closureBuiltins } from "./closure.ts";
import { contextBuiltins } from "./context.ts";
import { controlBuiltins } from "./control.ts";
import { derivationBuiltins } from "./derivation.ts";
import { fetchClosureBuiltin } from "./fetch-closure.ts";
import { fetcherBuiltins } from "./fetchers.ts";
import { fileBuiltins } from "./files.ts";
import { flakeBuiltins } from "./flakes.ts";
import { foldBuiltins } from "./folds.ts";
import { formatBuiltins } from "./formats.ts";
import { hashBuiltins } from "./hashes.ts";
import { listBuiltins } from "./lists.ts";
import { makeAttrsBuiltins } from "./make-attrs.ts";
import { numberBuiltins } from "./numbers.ts";
import { regexBuiltins } from "./regex.ts";
import { searchPathBuiltins } from "./search-path.ts";
import { storeBuiltins } from "./store.ts";
import { stringBuiltins } from "./strings.ts";
import { typeBuiltins } from "./types.ts";
import { versionBuiltins } from "./versions.ts";

/** The release of Nix whose language this is. */
const NIX_VERSION = "2.36.0";

/** A function, because the modules above import each other and may not have finished loading before this one. */
// biome-ignore format: a table
const declarations = (): Builtin[] => [
  attrsBuiltins, closureBuiltins, contextBuiltins, controlBuiltins, derivationBuiltins, fetcherBuiltins, fileBuiltins,
  flakeBuiltins, foldBuiltins, formatBuiltins, hashBuiltins, listBuiltins, makeAttrsBuiltins, numberBuiltins,
  regexBuiltins, searchPathBuiltins, storeBuiltins, stringBuiltins, typeBuiltins, versionBuiltins,
].flat();

type Entry = readonly [name: Bytes, value: Lazy, isGlobal?: boolean];

function constants(ev: Evaluator): Entry[] {
  const { settings, host, symbols } = ev;
  const nixPath = settings.searchPath.map((entry) => makeAttrs(symbols, Object.entries(entry)));
  const impure: Entry[] = [
    ["currentSystem", encode(settings.currentSystem)],
    ["currentTime", defer(() => host.currentTime())],
  ];
  return [
    ["builtins", defer(() => ev.builtins), true],
    ["true", true, true],
    ["false", false, true],
    ["null", null, true],
    ["nixVersion", NIX_VERSION],
    ["langVersion", 6],
    ["storeDir", STORE_DIR],
    ["nixPath", nixPath],
    ...(settings.pure ? [] : impure),
  ];
}

export function createGlobals(ev: Evaluator): { builtins: Attrs; globals: Map<SymbolId, Lazy> } {
  const builtins = [
    ...declarations(),
    ...(ev.settings.features.includes("fetch-closure") ? [fetchClosureBuiltin] : []),
  ];
  const entries = [...constants(ev), ...builtins.map((each): Entry => [each.name, each, each.isGlobal])];
  return {
    builtins: makeAttrs(
      ev.symbols,
      entries.map(([name, value]) => [name, value]),
    ),
    globals: new Map(
      entries.map(([name, value, isGlobal]) => [ev.symbols.intern(isGlobal ? name : `__${name}`), value]),
    ),
  };
}
