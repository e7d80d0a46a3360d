// The trees that are no Nix value, each made when its subject is first asked about.
import { changeTree } from "../../inspect/changes/change-tree.ts";
import { dependencyTree } from "../../inspect/dependencies/trees.ts";
import { logTree } from "../../inspect/failures/log-tree.ts";
import { stackTree } from "../../inspect/failures/stack-tree.ts";
import { profileTree } from "../../inspect/profile/tree.ts";
import { withMishaps } from "../../inspect/trees/mishaps.ts";
import type { Tree } from "../../inspect/trees/tree.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import type { Subject } from "../../shared/protocol/tree.ts";
import type { OpenTarget } from "../../target/open.ts";
import type { Scope } from "../../target/scope.ts";

/** Opens a second evaluation, which shares the hooks and permissions of the first. */
export type OpenOther = (spec: TargetSpec) => OpenTarget;

/** A before-and-after comparison holds a whole evaluation of its own. */
const KEPT_EVALUATIONS = 2;

const EVALUATING: ReadonlySet<Subject["kind"]> = new Set(["change", "trial", "profile"]);

export class Trees {
  /** The one that was used last comes last. */
  private readonly made = new Map<string, { readonly subject: Subject; readonly tree: Tree }>();

  constructor(
    private readonly scope: Scope,
    private readonly openOther: OpenOther,
  ) {}

  of(subject: Subject): Tree {
    const key = JSON.stringify(subject);
    const entry = this.made.get(key) ?? { subject, tree: withMishaps(this.make(subject), subject.mishaps) };
    this.made.delete(key);
    this.made.set(key, entry);
    const heavy = [...this.made].filter(([, other]) => EVALUATING.has(other.subject.kind));
    for (const [old] of heavy.slice(0, -KEPT_EVALUATIONS)) this.made.delete(old);
    return entry.tree;
  }

  /** Makes no tree. */
  known(subject: Subject): Tree | undefined {
    return this.made.get(JSON.stringify(subject))?.tree;
  }

  private make(subject: Subject): Tree {
    switch (subject.kind) {
      case "diff":
      case "change":
      case "trial":
      case "overlays":
        return changeTree(this.scope, subject, this.openOther);
      case "dependencies":
      case "chain":
        return dependencyTree(this.scope, subject);
      case "profile":
        return profileTree(this.scope, subject, this.openOther);
      case "stack":
      case "warning":
        return stackTree(this.scope, subject);
      case "log":
        return logTree(this.scope, subject.selector);
    }
  }
}
