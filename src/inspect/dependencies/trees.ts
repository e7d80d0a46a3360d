import type { DependencySubject } from "../../shared/protocol/dependencies.ts";
import type { Scope } from "../../target/scope.ts";
import type { Tree } from "../trees/tree.ts";
import { ChainTree } from "./chain-tree.ts";
import { DependencyTree } from "./dependency-tree.ts";
import { type Needs, needsAt } from "./needs.ts";
import { subjectAt } from "./subject.ts";

/** Nothing is evaluated until the tree is asked something. */
export function dependencyTree(scope: Scope, subject: DependencySubject): Tree {
  const { selector } = subject;
  const needs = (): Needs => needsAt(scope, subjectAt(scope, selector));
  return subject.kind === "chain" ? new ChainTree(needs, selector, subject.path) : new DependencyTree(needs, selector);
}
