// Nix's settings for a target. Asking for them reads a few small files, and needs no evaluator.
import type { Assignment } from "../../evaluator/host/settings.ts";
import { Configuration } from "../host/settings/configuration.ts";
import type { TargetSpec } from "../shared/protocol/target.ts";

export function configurationOf({ settings = [], features, allowImportFromDerivation }: TargetSpec): Configuration {
  const options: Assignment[] = [...settings];
  if (features.length > 0) options.push(["extra-experimental-features", features.join(" ")]);
  if (allowImportFromDerivation) options.push(["allow-import-from-derivation", "true"]);
  return new Configuration(process.env, options);
}

/** As for `nix`, only the command line makes a flake impure, or a file pure. An expression follows nix.conf too. */
export function isPure({ target, impure }: TargetSpec, configuration: Configuration): boolean {
  const isHeard = target.kind === "expr" || configuration.isOnCommandLine("pure-eval");
  return !impure && ((isHeard ? configuration.settings.pureEval : undefined) ?? target.kind === "flake");
}
