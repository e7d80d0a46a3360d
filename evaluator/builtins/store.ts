/** Putting files into the store. */

import type { Bytes } from "../base/bytes.ts";
import { ContextElement, contextElements } from "../base/context.ts";
import { child } from "../base/paths.ts";
import { NixError, traced } from "../errors/error.ts";
import { call2 } from "../eval/call.ts";
import { pathOf } from "../eval/coerce.ts";
import { realiseContext } from "../eval/realise.ts";
import type { Evaluator } from "../evaluator.ts";
import { type Hash, parseHashOrEmpty } from "../store/hash.ts";
import type { Filter } from "../store/nar.ts";
import { fixedOutputPath, isStorePath, type Method, placeholder, STORE_DIR, storePathOf } from "../store/paths.ts";
import { opaqueString } from "../store/store.ts";
import type { Attrs } from "../values/attrs.ts";
import { expectBool, expectFunction, expectPlainString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import { ContextCollector, contextOf, type NixString, textOf } from "../values/strings.ts";
import type { Lazy, Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

interface Source {
  readonly path: Bytes;
  readonly collector: ContextCollector;
  name?: Bytes;
  filter?: Value;
  method?: Method;
  expected?: Hash;
}

function sourceAt(ev: Evaluator, path: Lazy): Source {
  const collector = new ContextCollector();
  return { path: pathOf(ev, path, collector), collector };
}

function addSource(
  ev: Evaluator,
  { path, collector, name: givenName, filter, method = "nar", expected }: Source,
): NixString {
  const { files, store } = ev;
  const name = givenName || files.nameOf(path);
  try {
    const origin = collector.context === null ? null : storePathOf(path);
    if (origin !== null && collector.context !== null) realiseContext(ev, collector.context);
    const references = origin === null ? [] : store.references(origin);
    const expectedPath = expected && fixedOutputPath(name, method, expected, references);
    // What the store already has need not exist at `path` any more.
    if (expectedPath !== undefined && !ev.settings.pure && !ev.settings.restricted && files.stat(expectedPath) !== null)
      return opaqueString(expectedPath);
    const root = files.resolve(path);
    const includes: Filter | undefined =
      filter === undefined
        ? undefined
        : (relative, kind) => expectBool(ev, call2(ev, filter, files.spell(child(root, relative)), kind));
    const storePath = store.addPath(name, root, method, includes, references);
    if (expectedPath === undefined || expectedPath === storePath) return opaqueString(storePath);
    throw new NixError(`store path mismatch in (possibly filtered) path added from '${files.display(path)}'`);
  } catch (error) {
    throw traced(error, `while adding path '${files.display(path)}'`);
  }
}

function addPath(ev: Evaluator, args: Attrs): NixString {
  const options: Omit<Source, "path" | "collector"> = {};
  let source: Source | undefined;
  for (const [name, value] of args.entries(ev.symbols)) {
    if (name === "path") source = sourceAt(ev, value);
    else if (name === "name") options.name = expectPlainString(ev, value);
    else if (name === "filter") options.filter = expectFunction(ev, value);
    else if (name === "recursive") options.method = expectBool(ev, value) ? "nar" : "flat";
    else if (name === "sha256")
      options.expected = parseHashOrEmpty(expectPlainString(ev, value), "sha256", (text) => ev.warn(text));
    else
      throw new NixError(`unsupported argument '${name}' to 'builtins.path'`, args.positionOf(ev.symbols.intern(name)));
  }
  if (source === undefined)
    throw new NixError("missing required 'path' attribute in the first argument to 'builtins.path'");
  return addSource(ev, { ...source, ...options });
}

function toFile(ev: Evaluator, name: Bytes, contents: NixString): NixString {
  const references = contextElements(contextOf(contents)).map(({ kind, path, key }) => {
    if (kind === "path") return path;
    const shown = key.replace(`${STORE_DIR}/`, "");
    throw new NixError(
      `files created by builtins.toFile may not reference derivations, but ${name} references ${shown}`,
    );
  });
  return opaqueString(ev.store.addText(name, textOf(contents), references));
}

function storePath(ev: Evaluator, value: Lazy): NixString {
  if (ev.settings.pure) throw new NixError("'builtins.storePath' is not allowed in pure evaluation mode");
  const { path: given, collector } = sourceAt(ev, value);
  const path = ev.files.spell(isStorePath(given) ? given : ev.files.resolve(given));
  const object = storePathOf(path);
  if (object === null || !isStorePath(object)) throw new NixError(`path '${path}' is not in the Nix store`);
  collector.add(new ContextElement("path", object));
  return collector.finish(path);
}

export const storeBuiltins: Builtin[] = [
  builtin({
    name: "toFile",
    args: [arg.plainString("name"), arg.string("contents")],
    doc: "The store path of a text file. The text may mention sources and other such files, but no derivation.",
    run: toFile,
  }),
  builtin({
    name: "path",
    args: [arg.attrs("{ path, name ?, filter ?, recursive ?, sha256 ? }")],
    doc: "The store path of a copy of `path`, under `name`. `filter path type` picks what is copied, `recursive = false` hashes a single file's bytes, and `sha256` is checked.",
    run: addPath,
  }),
  builtin({
    name: "filterSource",
    args: [arg.lazy("filter"), arg.any("path")],
    doc: "The store path of a copy of `path` that has only the entries for which `filter path type` is true.",
    run: (ev, filter, path) => addSource(ev, { ...sourceAt(ev, path), filter: expectFunction(ev, filter) }),
  }),
  builtin({
    name: "storePath",
    args: [arg.any("path")],
    doc: "A string that depends on something that is already in the store, without copying it again.",
    run: storePath,
  }),
  builtin({
    name: "placeholder",
    global: true,
    args: [arg.plainString("output")],
    doc: "A string that the builder will see replaced by the path of one of the derivation's own outputs.",
    run: (_, output) => placeholder(output),
  }),
];
