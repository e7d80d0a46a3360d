/** A profile in the explorer: its tables, their entries, and the parts of each. */
import { NixError } from "../../../evaluator/errors/error.ts";
import { type Block, type Card, noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import type { ProfileSubject } from "../../shared/protocol/profile.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import type { Trail, TreeListing, TreeRow } from "../../shared/protocol/tree.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import { counted } from "../../shared/text/count.ts";
import { span } from "../../shared/text/styled.ts";
import type { OpenTarget } from "../../target/open.ts";
import { quietly } from "../../target/quiet.ts";
import { Scope } from "../../target/scope.ts";
import type { Tree } from "../trees/tree.ts";
import { type Entry, type NixpkgsCaller, type Profile, Profiler, type TableName } from "./profile.ts";
import { duration, failures, instantiated, percent, TABLE_NAMES, TITLES, totals } from "./wording.ts";

interface Node {
  readonly row: TreeRow;
  children(): Node[];
  card(): Card;
}

const MEANINGS: Readonly<Record<TableName, string>> = {
  lines: "A line pays for what it computes, for the packages that it names, and for the module that it enables.",
  inputs: "Whose code was running. A function of nixpkgs' lib counts for its caller.",
  modules: "A module pays for its own code, and for the packages that it names.",
  options: "An option pays for merging its definitions, and for the packages in them.",
  packages: "A package that a configuration names also pays for the dependencies that it is the first to need.",
};
const SHARED = "Whatever is shared is evaluated once, so its first user pays for it.";
const INSTANCES = "Each instance of nixpkgs evaluates its compiler and every package that is used from it again.";
const ON_A_CARD = 10;

function costliest(profile: Profile, heading: string, entries: readonly Entry[]): Block[] {
  const fields = entries.slice(0, ON_A_CARD).map(({ name, ms }) => ({
    label: `${duration(ms).padStart(6)} ${percent(ms, profile).padStart(4)}`,
    value: [span(name)],
  }));
  return section(heading, fields.length > 0 && { kind: "fields", fields });
}

function placeCard({ places }: Profile, name: string, head: Block[], tail: Block[]): Card {
  const { location, excerpt } = places.get(name) ?? {};
  return { blocks: [...head, ...(excerpt ? [excerpt] : []), ...tail], definition: location };
}

/** A file is told by its end, and the pane is narrow. */
const shortened = (name: string): string => name.replace(/^([^/]+\/).+\/([^/]+\/[^/]+)$/, "$1…/$2");

function entryNode(profile: Profile, { name, ms, parts }: Entry): Node {
  const text = profile.places.get(name)?.text;
  const summary = [span(duration(ms), "number"), ...(text ? [span(`  ${text}`, "dim")] : [])];
  const head = [
    titleBlock(duration(ms), `${percent(ms, profile)} of the time`),
    { kind: "text", spans: [span(name)] } as const,
  ];
  return {
    row: {
      id: name,
      label: span(shortened(name), "name"),
      summary,
      expandable: parts.length > 0,
      share: ms / profile.ms,
    },
    children: () => parts.map((part) => entryNode(profile, part)),
    card: () => placeCard(profile, name, text ? head.slice(0, 1) : head, costliest(profile, "Of that", parts)),
  };
}

function tableNode(profile: Profile, table: TableName): Node {
  const entries = profile.tables[table];
  const ms = entries.reduce((sum, entry) => sum + entry.ms, 0);
  const title = titleBlock(TITLES[table], duration(ms), `${percent(ms, profile)} of the time`);
  const summary = [span(duration(ms), "dim")];
  return {
    row: { id: table, label: span(TITLES[table], "heading"), summary, expandable: true },
    children: () => entries.map((entry) => entryNode(profile, entry)),
    card: () => ({
      blocks: [title, noteBlock(`${MEANINGS[table]} ${SHARED}`), ...costliest(profile, "Costliest", entries)],
    }),
  };
}

function callerNode(profile: Profile, { name, count, neededBy }: NixpkgsCaller): Node {
  const times = counted(count, "time");
  const head = [titleBlock("instantiates nixpkgs", times), ...(neededBy ? [noteBlock(`First for ${neededBy}.`)] : [])];
  return {
    row: { id: name, label: span(shortened(name), "name"), summary: [span(times, "number")], expandable: false },
    children: () => [],
    card: () => placeCard(profile, name, head, []),
  };
}

function nixpkgsNode(profile: Profile): Node {
  const summary = instantiated(profile);
  const fields = profile.nixpkgs.map(({ name, count }) => ({ label: `${count} ×`, value: [span(name)] }));
  return {
    row: { id: "nixpkgs", label: span("nixpkgs", "heading"), summary: [span(summary, "dim")], expandable: true },
    children: () => profile.nixpkgs.map((caller) => callerNode(profile, caller)),
    card: () => ({
      blocks: [titleBlock("nixpkgs", summary), noteBlock(INSTANCES), ...section("From", { kind: "fields", fields })],
    }),
  };
}

function rootNode(profile: Profile, title: string): Node {
  const tables = TABLE_NAMES.filter((table) => profile.tables[table].length > 0);
  const nodes = [
    ...tables.map((table) => tableNode(profile, table)),
    ...(profile.nixpkgs.length > 0 ? [nixpkgsNode(profile)] : []),
  ];
  const failed = profile.failed.length > 0 ? [noteBlock(failures(profile))] : [];
  const [first, ...rest] = nodes;
  const overview = tables.flatMap((table) => costliest(profile, TITLES[table], profile.tables[table].slice(0, 4)));
  return {
    row: { id: "", label: span(title), summary: [span(totals(profile), "dim")], expandable: true },
    children: () => [{ ...first, row: { ...first.row, startsOpen: true } }, ...rest],
    card: () => ({ blocks: [titleBlock("evaluated afresh", totals(profile)), ...failed, ...overview] }),
  };
}

/**
 * The value is evaluated again by an evaluator of its own, which is let go once the tables are made. After a cancel it
 * starts over: going on would count twice whatever the cancel undid.
 */
export function profileTree(scope: Scope, { selector }: ProfileSubject, open: (spec: TargetSpec) => OpenTarget): Tree {
  let root: Node | undefined;
  const measure = (): Node => {
    const fresh = new Scope(open(scope.opened.spec));
    const profiler = new Profiler(fresh);
    quietly(fresh.evaluator, () => profiler.run(() => selector));
    return rootNode(profiler.profile(), `profile ${showSelector(selector)}`.trim());
  };
  const nodeAt = (trail: Trail): Node => {
    root ??= measure();
    return trail.reduce((node, id) => {
      const child = node.children().find(({ row }) => row.id === id);
      if (child === undefined) throw new NixError("that took no time in this evaluation");
      return child;
    }, root);
  };
  return {
    list(trail): TreeListing {
      const node = nodeAt(trail);
      return { row: node.row, rows: node.children().map(({ row }) => row) };
    },
    card: (trail) => nodeAt(trail).card(),
  };
}
