// The packages of one side, and how near each is to the user.
import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { Chains } from "../../dependencies/chains.ts";
import { Graph } from "../../dependencies/graph.ts";
import { type Closure, hasVersion, type Part } from "./closure.ts";

/**
 * "direct": the user installs it, or what is compared names it itself. "linked": it is reached through no tool, source or
 * check of a build, and so is likely to stay at run time. "build": any other.
 */
export const USES = ["direct", "linked", "build"] as const;
export type Use = (typeof USES)[number];

export interface Package {
  readonly name: string;
  /** How many steps it is from the top. */
  readonly depth: number;
  readonly use: Use;
}

export function packagesIn(
  ev: Evaluator,
  closure: Closure,
  roots: readonly Bytes[],
  isDirect: (part: Part) => boolean,
): Package[] {
  const graph = new Graph(ev, { name: "", paths: roots });
  const chains = new Chains(graph);
  return [...closure.parts.values()].flatMap((part): Package[] => {
    const { name, depth, kind, path } = part;
    if (isDirect(part)) return [{ name, depth, use: "direct" }];
    const dependency = kind === "package" && hasVersion(name) ? graph.at(path) : undefined;
    return dependency ? [{ name, depth, use: chains.distance(dependency, "linked") >= 0 ? "linked" : "build" }] : [];
  });
}
