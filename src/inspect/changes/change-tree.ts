import { once } from "../../../evaluator/base/once.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { ChangeSubject } from "../../shared/protocol/changes.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import type { OpenTarget } from "../../target/open.ts";
import type { Scope } from "../../target/scope.ts";
import { DiffNode } from "../diff/comparison.ts";
import { rootPair } from "../diff/root.ts";
import { ValueTree } from "../diff/value-tree.ts";
import type { Tree } from "../trees/tree.ts";

/** `openOther` opens a second evaluation, with the hooks and the permissions of the first. */
export function changeTree(scope: Scope, subject: ChangeSubject, _openOther: (spec: TargetSpec) => OpenTarget): Tree {
  if (subject.kind !== "diff") throw new NixError("only two values can be compared");
  const sides = [subject.left, subject.right] as const;
  const title = sides.map((side) => showSelector(side) || "(root)").join(" → ");
  const root = once(() => new DiffNode(rootPair(scope, sides)));
  return new ValueTree(scope.evaluator, title, root, sides);
}
