// Which version of each input a flake has.
import { asNixErrors } from "../../../../evaluator/errors/fetching.ts";
import { narHashOf, numberOf, revOf } from "../../../../evaluator/fetchers/attributes.ts";
import { relativePathOf } from "../../../../evaluator/fetchers/input.ts";
import { isFollows } from "../../../../evaluator/flakes/lock-file.ts";
import type { FlakeNode } from "../../../../evaluator/flakes/resolve-inputs.ts";
import type { OpenTarget } from "../../../target/open.ts";

export interface InputVersion {
  readonly rev?: string;
  readonly narHash?: string;
  readonly lastModified?: number;
}

function versionOf({ origin }: FlakeNode, isUpdated: boolean): InputVersion {
  if (typeof origin !== "function") {
    const { input } = origin.locked;
    return { rev: revOf(input), narHash: narHashOf(input), lastModified: numberOf(input, "lastModified") };
  }
  if (!isUpdated) return {};
  const { input, tree, facts } = origin();
  if (relativePathOf(input) !== undefined) return {};
  const { rev, lastModified } = facts();
  return { rev, narHash: rev === undefined ? tree.narHash() : undefined, lastModified: lastModified?.() };
}

/** By their paths, such as `home-manager/nixpkgs`. Nothing is fetched for this but what an update must. */
export function inputVersions({ flake, spec }: OpenTarget): Map<string, InputVersion> {
  const nodes = new Set(flake ? [flake.graph.root] : []);
  for (const node of nodes) for (const edge of node.inputs.values()) if (!isFollows(edge)) nodes.add(edge);
  const inputs = [...nodes].slice(1).map((node) => [node.path.join("/"), node] as const);
  const isUpdated = (name: string): boolean =>
    spec.updateInputs !== undefined && !spec.overrideInputs.some(([overridden]) => overridden === name);
  return new Map(inputs.map(([name, node]) => [name, asNixErrors(() => versionOf(node, isUpdated(name)))]));
}
