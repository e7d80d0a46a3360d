import { decode, encode } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import { asNixErrors } from "../errors/fetching.ts";
import type { Evaluator } from "../evaluator.ts";
import { isPinned } from "../fetchers/access.ts";
import { attrsOf, plainAttribute } from "../fetchers/nix-values.ts";
import { flakeRefAttributes, flakeRefFromAttributes, parseFlakeRef, showFlakeRef } from "../fetchers/reference.ts";
import { callFlake } from "../flakes/call-flake.ts";
import { type FlakeSource, fetchFlake } from "../flakes/flake-source.ts";
import { storePathOf } from "../store/paths.ts";
import { expectPlainString } from "../values/expect.ts";
import { force } from "../values/thunk.ts";
import { NixPath, type Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

/** A folder of a source that is at hand already, such as `./sub` in a flake. It needs no lock. */
function flakeAtPath(ev: Evaluator, { path }: NixPath): FlakeSource {
  ev.files.expectStat(path);
  const spelled = ev.files.spell(path);
  const root = storePathOf(spelled) ?? spelled;
  return fetchFlake(
    ev,
    { input: { type: "path", path: decode(root) }, dir: decode(spelled.slice(root.length + 1)) },
    [],
  );
}

function flakeAtReference(ev: Evaluator, argument: Value): FlakeSource {
  const text = expectPlainString(ev, argument);
  const ref = parseFlakeRef(decode(text));
  if (ev.settings.pure && !isPinned(ev, ref.input)) {
    throw new NixError(`cannot call 'getFlake' on unlocked flake reference '${text}' (use --impure to override)`);
  }
  return fetchFlake(ev, ref, []);
}

export const flakeBuiltins = [
  builtin({
    name: "getFlake",
    args: [arg.any("reference")],
    doc: "Fetches a flake and gives its outputs, together with `inputs`, `outPath` and `sourceInfo`. In pure evaluation the reference must hold a revision or a hash.",
    run(ev, reference) {
      const source = asNixErrors(() =>
        reference instanceof NixPath ? flakeAtPath(ev, reference) : flakeAtReference(ev, reference),
      );
      return force(callFlake(ev, source, { overrides: new Map(), allowUnlocked: !ev.settings.pure }).self);
    },
  }),
  builtin({
    name: "parseFlakeRef",
    args: [arg.plainString("reference")],
    doc: 'Takes a flake reference apart: `"github:a/b"` gives `{ type = "github"; owner = "a"; repo = "b"; }`.',
    run: (ev, text) =>
      attrsOf(
        ev,
        asNixErrors(() => flakeRefAttributes(parseFlakeRef(decode(text)))),
      ),
  }),
  builtin({
    name: "flakeRefToString",
    args: [arg.attrs("attributes")],
    doc: "Writes the attributes of a flake reference as a URL. The inverse of `parseFlakeRef`.",
    run(ev, attrs) {
      const entries = attrs
        .entries(ev.symbols)
        .map(([name, lazy]) => [decode(name), plainAttribute(name, force(lazy))]);
      return encode(asNixErrors(() => showFlakeRef(flakeRefFromAttributes(Object.fromEntries(entries)))));
    },
  }),
];
