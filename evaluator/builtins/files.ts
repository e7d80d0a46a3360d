/** Reading files and the environment. */

import type { Bytes } from "../base/bytes.ts";
import { ContextElement } from "../base/context.ts";
import { attempt } from "../errors/attempt.ts";
import { NixError } from "../errors/error.ts";
import { coerceToPath, pathOf } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { ForbiddenPath } from "../store/confinement.ts";
import { hashPartOf, isStorePath, storePathOf } from "../store/paths.ts";
import { makeAttrs } from "../values/attrs.ts";
import { expectAttrs } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import { ContextCollector, isString, type NixString, textOf } from "../values/strings.ts";
import type { Lazy, Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";
import { importDerivation } from "./derivation.ts";

function importPath(ev: Evaluator, path: Bytes, scope?: Lazy): Value {
  if (path.endsWith(".drv") && isStorePath(path)) return importDerivation(ev, path);
  return scope === undefined ? ev.importFile(path) : ev.loader.importScoped(path, expectAttrs(ev, scope));
}

/** Asking the store costs more than ruling out that a text mentions any path. */
const HASH_PART = /[0-9a-df-np-sv-z]{32}/;

function guessReferences(ev: Evaluator, path: Bytes, text: Bytes): Bytes[] {
  const mentioned = new Set(text.match(/\/nix\/store\/[0-9a-z]{32}-[\w+.?=-]+/g));
  const present = [...mentioned].filter((each) => ev.host.fetcher.locateInStore(each) !== undefined);
  if (present.length > 0)
    ev.warn(`cannot read Nix's database; taking '${path}' to refer to each store path that it names`);
  return present;
}

/** A file in the store brings along those of its references that it mentions. */
function readFile(ev: Evaluator, path: Bytes): NixString {
  const text = ev.files.read(path).toString("latin1");
  if (text.includes("\0")) {
    throw new NixError(`the contents of the file '${ev.files.display(path)}' cannot be represented as a Nix string`);
  }
  const collector = new ContextCollector();
  const storePath = HASH_PART.test(text) ? storePathOf(ev.files.resolve(path)) : null;
  const references = storePath === null ? [] : (ev.store.knownReferences(storePath) ?? guessReferences(ev, path, text));
  for (const reference of references) {
    if (text.includes(hashPartOf(reference))) collector.add(new ContextElement("path", reference));
  }
  return collector.finish(text);
}

/** The host follows links itself. Only one that leads to a store object in memory needs each step looked at. */
function listFolder({ files }: Evaluator, path: Bytes): ReturnType<Evaluator["files"]["list"]> {
  const entries = attempt(() => files.list(path));
  return entries instanceof NixError ? files.list(files.resolve(path)) : entries;
}

function pathExists(ev: Evaluator, value: Value): boolean {
  try {
    const path = coerceToPath(ev, value);
    const mustBeFolder = isString(value) && /\/\.?$/.test(textOf(value));
    return mustBeFolder ? ev.files.stat(ev.files.resolve(path))?.kind === "directory" : ev.files.stat(path) !== null;
  } catch (error) {
    if (error instanceof ForbiddenPath) return false;
    throw error;
  }
}

export const fileBuiltins: Builtin[] = [
  builtin({
    name: "import",
    global: true,
    args: [arg.path("path")],
    doc: "The value of a Nix file, or of a folder's `default.nix`.",
    run: (ev, path) => importPath(ev, path),
  }),
  builtin({
    name: "scopedImport",
    global: true,
    args: [arg.lazy("scope"), arg.path("path")],
    doc: "Like `import`, with the attributes of `scope` as variables of that one file.",
    run: (ev, scope, path) => importPath(ev, path, scope),
  }),
  builtin({ name: "readFile", args: [arg.path("path")], doc: "The contents of a file.", run: readFile }),
  builtin({
    name: "readDir",
    args: [arg.path("path")],
    doc: "The entries of a folder, each with its type: `regular`, `directory`, `symlink` or `unknown`.",
    run: (ev, path) => makeAttrs(ev.symbols, listFolder(ev, path)),
  }),
  builtin({
    name: "readFileType",
    args: [arg.path("path")],
    doc: "`regular`, `directory`, `symlink` or `unknown`. A symlink is not followed.",
    run: (ev, path) => ev.files.expectStat(path).kind,
  }),
  builtin({
    name: "pathExists",
    args: [arg.any("path")],
    doc: "Whether there is anything at `path`. A string that ends in a slash must name a folder.",
    run: pathExists,
  }),
  builtin({
    name: "toPath",
    args: [arg.any("path")],
    doc: "An absolute path, tidied, as a string. Obsolete: `/. + string` gives a real path.",
    run(ev, value) {
      const collector = new ContextCollector();
      return collector.finish(ev.files.spell(pathOf(ev, value, collector)));
    },
  }),
  builtin({
    name: "getEnv",
    args: [arg.plainString("name")],
    doc: "The value of an environment variable. It is empty if there is none, and always in pure evaluation.",
    run: (ev, name) => (ev.settings.pure || ev.settings.restricted ? "" : (ev.host.getEnv(name) ?? "")),
  }),
];
