// One value, before and after. Each finding is worked out when it is first asked for, and kept.
import { once } from "../../../evaluator/base/once.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Alteration } from "../../shared/protocol/changes.ts";
import { type Step, stepKey } from "../../shared/selectors/selector.ts";
import { agree, both, type Pair, SIDES, type Sides } from "../diff/pair.ts";
import { type Entry, Report } from "../diff/report.ts";
import { FileChanges } from "./files.ts";
import type { Bench, OptionChange, PackageChange } from "./findings.ts";
import { askBoth, type Link } from "./link.ts";
import { Mirror } from "./mirror.ts";
import { otherOptions, ownOptions, type Settings } from "./options.ts";
import { inTableOrder, packageTable } from "./packages.ts";
import { sortNovelties, withChangedPackages } from "./parts.ts";
import type { InputVersion } from "./side/flake-inputs.ts";
import { maskFor } from "./side/mask.ts";
import type { Outline } from "./side/side.ts";

function showVersion({ rev, narHash, lastModified }: InputVersion): string {
  const id = rev?.slice(0, 7) ?? narHash?.slice(0, 14) ?? "not locked";
  return lastModified ? `${id} (${new Date(lastModified * 1000).toISOString().slice(0, 10)})` : id;
}

function inputEntry(path: string, [old, now]: Sides<InputVersion | undefined>): Entry[] {
  if (!old || !now) return [{ path, change: old ? "removed" : "added", summary: showVersion(old ?? now ?? {}) }];
  const by = old.rev && now.rev ? "rev" : "narHash";
  const isKnown = (version: InputVersion): boolean => (version.rev ?? version.narHash) !== undefined;
  if (old[by] === now[by] || !isKnown(old) || !isKnown(now)) return [];
  return [{ path, change: "changed", summary: `${showVersion(old)} → ${showVersion(now)}` }];
}

export class BeforeAfter {
  private readonly bench: Bench;
  readonly outlines = once(() => askBoth(this.links, (link) => link.ask("outline")));
  private readonly inventories = once(() => askBoth(this.links, (link) => link.ask("inventory")));
  private readonly mask = once(() => maskFor(both(this.inventories(), ({ keys }) => keys)));
  /** Before anything else reads an option, so that these are the ones that the systems read. */
  private readonly used = once(() => askBoth(this.links, (link) => link.ask("usedOptions")));
  private readonly settings = once((): Settings => {
    if (this.alteration === "update") return [new Map(), new Map()];
    const query = this.alteration === "set" ? "triedSettings" : "ownSettings";
    return askBoth(this.links, (link) => link.ask(query));
  });
  private readonly novelties = once(() => {
    const inventories = this.inventories();
    return askBoth(this.links, (link, side) => link.ask("novelties", inventories[1 - side].keys));
  });
  private readonly sorted = once(() => sortNovelties(this.bench, this.novelties(), this.mask()));

  readonly options = once((): OptionChange[] => {
    if (this.kind() !== "whole") return [];
    const used = this.used();
    const own = ownOptions(this.bench, this.settings(), this.mask());
    return [...own, ...otherOptions(this.bench, used, own, this.mask())];
  });

  /** Upgraded, downgraded, added and removed. */
  readonly table = once(() => packageTable(both(this.inventories(), ({ packages }) => packages)));

  readonly packages = once((): PackageChange[] => {
    const [, { packages }] = this.inventories();
    return withChangedPackages(this.bench, this.table(), this.sorted().couples, packages).sort(inTableOrder);
  });

  readonly files = once(() => new FileChanges(this.bench, this.mask()).find(this.sorted()));

  constructor(
    ev: Evaluator,
    private readonly links: Sides<Link>,
    private readonly alteration: Alteration["kind"],
    /** How many equal lines stand around each changed one. */
    context: number,
  ) {
    const mirrors = both(links, (link) => new Mirror(ev, link));
    const entriesOf = (pair: Pair, path: string): Entry[] => [
      ...new Report(ev, pair, { context, isBrief: true }).entries(path),
    ];
    this.bench = { ev, links, mirrors, shelves: both(mirrors, ({ shelf }) => shelf), entriesOf };
  }

  kind(): Outline["kind"] {
    const kinds = both(this.outlines(), ({ kind }) => kind);
    return agree(kinds) ? kinds[0] : kinds.includes("value") ? "value" : "derivation";
  }

  inputs(): Entry[] {
    const [before, after] = both(this.outlines(), ({ inputs }) => inputs);
    const names = [...new Set([...before.keys(), ...after.keys()])].sort();
    return names.flatMap((name) => inputEntry(name, [before.get(name), after.get(name)]));
  }

  /** An update that moves no input needs no evaluation. */
  isKnownToBeSame(): boolean {
    return this.alteration === "update" && this.inputs().length === 0;
  }

  /** Of a flake: the steps to each system that both sides have. */
  systems(): (readonly Step[])[] {
    const [before, after] = both(this.outlines(), ({ systems }) => systems);
    const keys = new Set(before.map((steps) => steps.map(stepKey).join("")));
    return after.filter((steps) => keys.has(steps.map(stepKey).join("")));
  }

  /** The two values themselves. */
  valuePair(): Pair {
    const { mirrors, shelves } = this.bench;
    const tops = askBoth(this.links, (link) => link.ask("top"));
    const values = both(SIDES, (side) => mirrors[side].of(tops[side].value));
    const options = both(SIDES, (side) => tops[side].options && mirrors[side].of(tops[side].options));
    return { label: "value", values, options, manner: { inConfig: !options.includes(undefined), shelves } };
  }

  /** What differs in a value that is neither a system nor a derivation. */
  values(): Entry[] {
    if (this.kind() !== "value") return [];
    const pair = this.valuePair();
    // The derivations of both sides are evaluated at once. A configuration is read only as far as it is compared.
    if (!pair.manner.inConfig) this.inventories();
    return this.bench.entriesOf(pair, "");
  }

  /** The names of what is built again only because something that it uses has changed. */
  rebuilt(): string[] {
    return this.sorted()
      .rebuilt.map(({ name }) => name)
      .sort();
  }

  /** Whether the two sides build the same. */
  buildTheSame(): boolean {
    return this.novelties().every((side) => side.length === 0);
  }
}
