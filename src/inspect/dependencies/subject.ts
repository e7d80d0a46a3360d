import { hostname } from "node:os";
import { encode } from "../../../evaluator/base/bytes.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import { attrStep, type Selector, stepKey } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { HOST_OUTPUTS } from "../modules/hosts.ts";
import { expandBelow } from "../modules/whole.ts";

/** A flake's outputs stand for this machine's host, or else for the default package, or else for the only configuration. */
export function subjectAt(scope: Scope, selector: Selector): Selector {
  const isOutputs = scope.opened.spec.target.kind === "flake" && scope.opened.attrPath.length === 0;
  if (!isOutputs || selector.steps.length > 0 || selector.origin) return selector;
  const all = [...HOST_OUTPUTS.keys()].flatMap((output) => expandBelow(scope, selector, `${output}.*`));
  const host = stepKey(attrStep(encode(hostname().replace(/\..*/, ""))));
  const found =
    all.find(({ steps }) => stepKey(steps[1]) === host) ??
    expandBelow(scope, selector, `packages.${scope.evaluator.host.system}.default`)[0] ??
    (all.length === 1 ? all[0] : undefined);
  if (found !== undefined) return found;
  const choices = all.map((each) => `\n  ${showSelector(each)}`).join("");
  throw new NixError(
    encode(`name a package or a configuration of this flake, as in FLAKE#NAME${choices && `. It has:${choices}`}`),
  );
}
