// What a package would be if no overlay defined it. All else that the overlays do stays, so only their work on it differs.
import { NixError } from "../../../evaluator/errors/error.ts";
import { call, call2 } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { attrsOf } from "../../../evaluator/fetchers/nix-values.ts";
import { Closure } from "../../../evaluator/values/functions.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import { childOf } from "../../target/follow.ts";
import { attribute, tryForce } from "../values/read.ts";
import type { Overlaid } from "./overlays.ts";

const WITHOUT = "name: overlay: final: prev: removeAttrs (overlay final prev) [ name ]";

/** Undefined for a package that the overlays add. */
export function beforeOverlays(ev: Evaluator, { pkgs, steps, overlays, definitions }: Overlaid): Lazy | undefined {
  // This function imports nixpkgs again with the arguments that it had, but for those that it is given.
  const append = attribute(ev, pkgs, "appendOverlays");
  const again =
    append instanceof Closure ? tryForce(new Map(append.lambda.captures(append.env)).get("nixpkgsFun")) : undefined;
  if (again === undefined) throw new NixError("this nixpkgs cannot be imported again with other overlays");
  const [first] = steps;
  const without = ev.evalText(WITHOUT, "/");
  const others = overlays.flatMap((overlay): Lazy[] => {
    if (!definitions.some((each) => each.overlay === overlay)) return [overlay.fn];
    return steps.length === 1 && first.kind === "attr" ? [call2(ev, without, first.name, overlay.fn)] : [];
  });
  return steps.reduce(
    (parent: Lazy | undefined, step) => (parent === undefined ? parent : childOf(ev, force(parent), step)),
    call(ev, again, attrsOf(ev, { overlays: others })),
  );
}
