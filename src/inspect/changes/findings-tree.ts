// One value before and after, as a tree for the explorer.
import { once } from "../../../evaluator/base/once.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { type Card, noteBlock, titleBlock } from "../../shared/protocol/card.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { span } from "../../shared/text/styled.ts";
import { DiffNode } from "../diff/comparison.ts";
import { ValueTree } from "../diff/value-tree.ts";
import type { Tree } from "../trees/tree.ts";
import type { BeforeAfter } from "./before-after.ts";
import { type Branch, BranchTree, type Stage } from "./branch-tree.ts";
import { entryBranch, group, optionBranches, packageBranches, rebuiltBranches } from "./branches.ts";

/** Which tree it is can be told only after some evaluation. */
export function deferredTree(title: string, make: () => Tree): Tree {
  let made: Tree | undefined;
  const tree = (): Tree => (made ??= make());
  const row = { id: "", label: span(title, "strong"), summary: [span("opening both sides…", "dim")], expandable: true };
  return {
    list: (trail) => tree().list(trail),
    soFar: (trail) => (made ? made.soFar?.(trail) : trail.length === 0 ? { row, rows: [] } : undefined),
    card: (trail, full) => tree().card(trail, full),
  };
}

const inputStage = (comparison: BeforeAfter): Stage => ({
  activity: "reading the inputs",
  branches: () =>
    group("Inputs", "The inputs of the flake that are at another version.", comparison.inputs().map(entryBranch), true),
});

const noteCard = (title: string, note: string): Card => ({ blocks: [titleBlock(title), noteBlock(note)] });

function builtTree(title: string, comparison: BeforeAfter, first: readonly Stage[]): Tree {
  const counts = new Map<string, number>();
  const stage = <T>(
    activity: string,
    noun: string,
    find: () => readonly T[],
    show: (found: readonly T[]) => Branch[],
  ): Stage => ({
    activity,
    branches() {
      counts.set(noun, find().length);
      return show(find());
    },
  });
  const aboutFiles = "Generated files, by where they are installed or by their names in the store.";
  const stages = [
    ...first,
    stage("evaluating both sides", "option", comparison.options, (found) =>
      optionBranches(found, comparison.outlines()[1].selector),
    ),
    stage("comparing packages", "package", comparison.packages, packageBranches),
    stage("comparing files", "file", comparison.files, (found) => group("Files", aboutFiles, found.map(entryBranch))),
    { activity: "counting", branches: () => rebuiltBranches(comparison.rebuilt()) },
  ];
  const count = (isDone: boolean): string => {
    const found = [...counts].flatMap(([noun, size]) => (size > 0 ? [counted(size, noun)] : [])).join(", ");
    if (!isDone) return found && `${found} so far`;
    return found || (comparison.buildTheSame() ? "no change" : "merely rebuilt");
  };
  const card = (): Card =>
    noteCard(
      count(true),
      comparison.buildTheSame() ? "What is built stays the same." : "Nothing has been built or written.",
    );
  return new BranchTree({ title, stages, count, card });
}

/** `compare` makes the comparison at some steps below the value, and `below` is where this tree is. */
export function findingsTree(
  ev: Evaluator,
  title: string,
  compare: (steps: readonly Step[]) => BeforeAfter,
  below: readonly Step[] = [],
): Tree {
  const comparing = once(() => compare(below));
  return deferredTree(title, () => {
    const comparison = comparing();
    if (comparison.isKnownToBeSame()) {
      return new BranchTree({
        title,
        stages: [],
        count: () => "no change",
        card: () => noteCard("no change", "No input has a newer version."),
      });
    }
    const first = below.length === 0 ? [inputStage(comparison)] : [];
    if (comparison.kind() !== "value") return builtTree(title, comparison, first);
    const selectors = [undefined, comparison.outlines()[1].selector] as const;
    const values = new ValueTree(
      ev,
      title,
      once(() => new DiffNode(comparison.valuePair())),
      selectors,
    );
    const systems = comparison.systems();
    if (systems.length === 0 && comparison.inputs().length === 0) return values;
    const about = "Open it to compare it.";
    const mount = (label: string, tree: Tree, startsOpen: boolean): Branch => ({
      row: { label: span(label, "heading"), summary: [], startsOpen },
      card: () => noteCard(label, about),
      tree,
    });
    const branches = (): Branch[] => [
      ...systems.map((steps) => {
        const name = showSelector({ steps });
        return mount(name, findingsTree(ev, name, compare, [...below, ...steps]), systems.length === 1);
      }),
      mount(systems.length > 0 ? "Other outputs" : "Values", values, systems.length === 0),
    ];
    const count = (): string => (systems.length > 0 ? counted(systems.length, "system") : "");
    const card = (): Card => noteCard(title, "Each part is compared when it is opened.");
    return new BranchTree({ title, stages: [...first, { activity: "listing", branches }], count, card });
  });
}
