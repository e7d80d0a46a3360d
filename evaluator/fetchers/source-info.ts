// The set that `fetchTree` gives, and a flake has as `sourceInfo`. All that is costly in it is a thunk.

import { asNixErrors } from "../errors/fetching.ts";
import type { Evaluator } from "../evaluator.ts";
import type { Input, TreeFacts } from "../host/fetcher.ts";
import type { Attrs } from "../values/attrs.ts";
import { defer, force, type Thunk } from "../values/thunk.ts";
import { flagOf, NULL_REV } from "./attributes.ts";
import { attrsOf } from "./nix-values.ts";
import { storePathString, type Tree } from "./trees.ts";

export type Revision =
  | "as-found"
  /** `fetchGit` gives a dirty tree a revision of zeros. */
  | "zeros-if-dirty"
  /** A flake whose lock file is out of date is no longer what its commit says. */
  | "hidden";

const compactDate = (seconds: number): string =>
  new Date(seconds * 1000)
    .toISOString()
    .replace(/\D|\.\d+/g, "")
    .slice(0, 14);

function revisionOf(facts: TreeFacts, revision: Revision): Pick<TreeFacts, "rev" | "revCount"> {
  if (revision === "zeros-if-dirty") return { rev: facts.rev ?? NULL_REV, revCount: facts.revCount ?? (() => 0) };
  return revision === "hidden" ? {} : facts;
}

export function sourceInfo(
  ev: Evaluator,
  tree: Tree,
  input: Input,
  facts: TreeFacts,
  revision: Revision = "as-found",
): Attrs {
  const lazily = (compute: (() => number) | undefined): Thunk | undefined =>
    compute && defer(() => asNixErrors(compute));
  const { rev, revCount } = revisionOf(facts, revision);
  const lastModified = lazily(facts.lastModified);
  return attrsOf(ev, {
    outPath: defer(() => storePathString(tree.storePath())),
    narHash: defer(tree.narHash),
    submodules: input.type === "git" ? flagOf(input, "submodules") : undefined,
    rev,
    shortRev: rev?.slice(0, 7),
    revCount: lazily(revCount),
    dirtyRev: facts.dirtyRev && `${facts.dirtyRev}-dirty`,
    dirtyShortRev: facts.dirtyRev && `${facts.dirtyRev.slice(0, 7)}-dirty`,
    lastModified,
    lastModifiedDate: lastModified && defer(() => compactDate(force(lastModified) as number)),
  });
}
