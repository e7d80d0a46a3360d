// From a target and an alteration to the two sides that are compared.
import { existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { encode } from "../../../evaluator/base/bytes.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { asNixErrors } from "../../../evaluator/errors/fetching.ts";
import { LocalRepository } from "../../host/git/command.ts";
import { hasWorkTree } from "../../host/git/layout.ts";
import type { Alteration } from "../../shared/protocol/changes.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { parsePath } from "../../shared/selectors/parse.ts";
import { ownFolder } from "../../target/ownership.ts";
import type { Sides } from "../diff/pair.ts";
import type { Trial } from "./side/trial.ts";

export interface SidePlan {
  /** For messages. */
  readonly name: string;
  /** The very object that was given, where a side is the target as it is. */
  readonly spec: TargetSpec;
  readonly trials: readonly Trial[];
}

const refusal = (message: string): NixError => new NixError(encode(message));

function repositoryAround(folder: string): string | undefined {
  if (hasWorkTree(folder)) return folder;
  return dirname(folder) === folder ? undefined : repositoryAround(dirname(folder));
}

function atRevision(spec: TargetSpec, revision: string): TargetSpec {
  const own = ownFolder(spec);
  if (own === undefined) throw refusal("only a target on this machine has a work tree to compare with a commit");
  if (!existsSync(own)) throw refusal(`path '${own}' does not exist`);
  const folder = realpathSync(own);
  const repository = repositoryAround(folder);
  if (repository === undefined)
    throw refusal(`'${folder}' is in no git repository, so it has no commit to compare with`);
  const rev = asNixErrors(() => new LocalRepository(repository, process.env).commitOf(revision));
  if (rev === undefined) throw refusal(`the git repository '${repository}' has no commit '${revision}'`);
  const { target } = spec;
  if (target.kind !== "flake") return { ...spec, commit: { repository, rev } };
  const kept = (/\?(.*)$/s.exec(target.ref)?.[1].split("&") ?? []).filter((each) =>
    /^(submodules|shallow)=/.test(each),
  );
  const ref = `${folder.replace(/[%?#]/g, encodeURIComponent)}?${[...kept, `rev=${rev}`].join("&")}`;
  return { ...spec, target: { ...target, ref } };
}

function trialOf([option, expr]: readonly [string, string]): Trial {
  const parsed = parsePath(option.replace(/^config\./, ""));
  if ("error" in parsed) throw refusal(`bad option '${option}': ${parsed.error}`);
  if (parsed.steps.length === 0) throw refusal("the name of an option is missing");
  if (expr.trim() === "") throw refusal(`the value for '${option}' is missing; an empty string is written ""`);
  const path = parsed.steps.map((step) => {
    if (step.kind === "attr") return step.name;
    if (step.kind === "index" && !option.includes("[")) return String(step.index);
    throw refusal(`'${option}' is an item of a list; try a value for the whole list`);
  });
  return { path, expr };
}

export function planOf(spec: TargetSpec, alteration: Alteration): Sides<SidePlan> {
  const side = (name: string, changed = spec, trials: readonly Trial[] = []): SidePlan => ({
    name,
    spec: changed,
    trials,
  });
  const present = side("the target as it is");
  switch (alteration.kind) {
    case "since":
      return [side(`the commit ${alteration.revision}`, atRevision(spec, alteration.revision)), side("the work tree")];
    case "against":
      return [side("the other target", { ...spec, target: alteration.target }), present];
    case "set":
      return [present, side("the target with the value that is tried", spec, alteration.settings.map(trialOf))];
    case "update": {
      if (spec.target.kind !== "flake") throw refusal("only a flake has inputs to update, and this target is no flake");
      // As for `nix flake update`, a download from an hour ago is not new enough.
      const settings = [["tarball-ttl", "0"] as const, ...(spec.settings ?? [])];
      return [present, side("the updated flake", { ...spec, updateInputs: alteration.inputs, settings })];
    }
  }
}
