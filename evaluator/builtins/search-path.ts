/** What `<name>` stands for. */

import type { Bytes } from "../base/bytes.ts";
import { absolute } from "../base/paths.ts";
import { CatchableError } from "../errors/error.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import { realiseContext } from "../eval/realise.ts";
import type { Evaluator } from "../evaluator.ts";
import { isRemoteAddress } from "../fetchers/url.ts";
import { resolveSearchPathEntry } from "../flakes/search-path.ts";
import { CORE_FOLDER } from "../store/core-files.ts";
import { expectAttr, expectAttrs, expectPlainString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { ContextCollector } from "../values/strings.ts";
import { type Lazy, NixPath } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

function readEntry(ev: Evaluator, lazy: Lazy): [prefix: Bytes, location: Bytes] {
  const entry = expectAttrs(ev, lazy);
  const prefix = entry.lookUp(ev.symbols, "prefix");
  const text = prefix === undefined ? "" : expectPlainString(ev, prefix);
  const collector = new ContextCollector();
  const location = coerceToText(ev, expectAttr(ev, entry, "path"), collector, Coerce.Plain);
  if (collector.context !== null) realiseContext(ev, collector.context);
  return [text, location];
}

function findFile(ev: Evaluator, items: Items, lazyName: Lazy): NixPath {
  const entries = items.map((entry) => readEntry(ev, entry));
  const name = expectPlainString(ev, lazyName);
  const { files, settings } = ev;
  for (const [prefix, location] of entries) {
    if (prefix !== "" && name !== prefix && !name.startsWith(`${prefix}/`)) continue;
    const root = isRemoteAddress(location)
      ? resolveSearchPathEntry(ev, location)
      : files.pathFrom(absolute(location, location.startsWith("/") ? "/" : ev.host.workingFolder()));
    if (root === null) continue;
    const path = absolute(`./${name.slice(prefix.length)}`, root);
    if (files.stat(files.resolve(path)) !== null) return new NixPath(files.resolve(path));
  }
  if (name.startsWith("nix/")) return new NixPath(absolute(name.slice("nix/".length), CORE_FOLDER));
  throw new CatchableError(
    settings.pure
      ? `cannot look up '<${name}>' in pure evaluation mode (use '--impure' to override)`
      : `file '${name}' was not found in the Nix search path (add it using $NIX_PATH or -I)`,
  );
}

export const searchPathBuiltins: Builtin[] = [
  builtin({
    name: "findFile",
    args: [arg.list("searchPath"), arg.lazy("name")],
    doc: 'Looks `name` up in a list of `{ prefix, path }`. `<name>` is short for `findFile nixPath "name"`.',
    run: findFile,
  }),
];
