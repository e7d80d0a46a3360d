import type { Bytes } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import { pathOf } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { isStorePath } from "../store/paths.ts";
import { opaqueString } from "../store/store.ts";
import type { Attrs } from "../values/attrs.ts";
import { expectAttr, expectBool, expectPlainString } from "../values/expect.ts";
import { ContextCollector, type NixString } from "../values/strings.ts";
import type { Lazy } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

const ATTRIBUTES = ["fromStore", "fromPath", "toPath", "inputAddressed"];

function storePathIn(ev: Evaluator, value: Lazy): Bytes {
  const path = pathOf(ev, value, new ContextCollector());
  if (!isStorePath(path)) throw new NixError(`path '${path}' is not in the Nix store`);
  return path;
}

/** The arguments state the result, so nothing is fetched. The path can be read only if the store has it. */
function fetchClosure(ev: Evaluator, args: Attrs): NixString {
  const unknown = args.names(ev.symbols).find((name) => !ATTRIBUTES.includes(name));
  if (unknown !== undefined) throw new NixError(`attribute '${unknown}' isn't supported in call to 'fetchClosure'`);
  const fromPath = storePathIn(ev, expectAttr(ev, args, "fromPath"));
  if (!/^https?:\/\//.test(expectPlainString(ev, expectAttr(ev, args, "fromStore")))) {
    throw new NixError("'fetchClosure' only supports http:// and https:// stores");
  }
  const [toPath, inputAddressed] = ["toPath", "inputAddressed"].map((name) => args.lookUp(ev.symbols, name));
  if (inputAddressed !== undefined && expectBool(ev, inputAddressed) && toPath !== undefined) {
    throw new NixError("'fetchClosure' takes either 'toPath' or 'inputAddressed = true', not both");
  }
  const path = toPath === undefined ? fromPath : storePathIn(ev, toPath);
  for (const member of ev.store.closure(path)) ev.files.allow(member);
  return opaqueString(path);
}

/** Exists only with the feature `fetch-closure`. */
export const fetchClosureBuiltin = builtin({
  name: "fetchClosure",
  args: [arg.attrs("{ fromStore, fromPath, toPath ?, inputAddressed ? }")],
  doc: "A string that depends on a store path from a binary cache. nixplore gives the path, and does not download it.",
  run: fetchClosure,
});
