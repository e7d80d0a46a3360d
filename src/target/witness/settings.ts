// Finds my lines by the name of an option. A definition is data that the module system passes along, so it is on no
// stack when it turns out to be wrong. These go by the outlines of the files that were loaded.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { type Entry, Outline, opensConfiguration, type Path } from "./outline.ts";

export interface OptionName {
  readonly path: Path;
  /** Of the item, from 1, if the name ends in one of a list. */
  readonly item?: number;
}

export interface Match {
  readonly at: Location;
  readonly entry: Entry;
  /** How many of the option's last names the line leaves unsaid. */
  readonly short: number;
  /** How many names it spells out. */
  readonly spelled: number;
}

const LIST_ITEM = /^\[definition \d+-entry (\d+)\]$/;

/** As the module system writes one, such as `users.users."a b".packages."[definition 1-entry 2]"`. */
export function parseOptionName(text: Bytes): OptionName {
  const names = (text.match(/"[^"]*"|[^.]+/g) ?? []).map((name) => name.replace(/^"|"$/g, ""));
  const item = LIST_ITEM.exec(names.at(-1) ?? "")?.[1];
  const path = names.filter((name) => !LIST_ITEM.test(name)).map((name) => (/^(<.*>|\*)$/.test(name) ? null : name));
  return { path, item: item === undefined ? undefined : Number(item) };
}

const startsWith = (path: Path, start: Path, from = 0): boolean =>
  from + start.length <= path.length &&
  start.every((name, at) => name === null || path[from + at] === null || name === path[from + at]);

/** A declaration's `default` speaks for the option. */
const namesOf = ({ path, isDeclaration }: Entry, start: number): Path =>
  path.slice(start, isDeclaration && path.at(-1) === "default" ? -1 : undefined);

const isBetter = (a: Match, b: Match): number =>
  b.short - a.short ||
  Number(!a.entry.isDeclaration) - Number(!b.entry.isDeclaration) ||
  a.spelled - b.spelled ||
  Number(a.entry.path.at(-1) === "default") - Number(b.entry.path.at(-1) === "default");

export function best(matches: readonly Match[]): Match[] {
  const top = matches.reduce((a, b) => (isBetter(b, a) > 0 ? b : a), matches[0]);
  return matches.filter((match) => isBetter(match, top) === 0);
}

export class Settings {
  /** My files that were loaded, by name. */
  private readonly files = new Map<Bytes, SourceFile>();
  private readonly all = new Map<Bytes, SourceFile>();
  private readonly outlines = new WeakMap<SourceFile, Outline | undefined>();

  constructor(private readonly ev: Evaluator) {}

  add(source: SourceFile, isMine: boolean): void {
    if (source.isFile) this.all.set(source.name, source);
    if (isMine) this.files.set(source.isFile ? source.name : source.slice(0, source.bytes.length), source);
  }

  get loaded(): SourceFile[] {
    return [...this.all.values()];
  }

  get myFiles(): SourceFile[] {
    return [...this.files.values()];
  }

  /** The loaded file, or the folder's `default.nix`, that a message names. */
  fileNamed(spelled: Bytes): SourceFile | undefined {
    const { files } = this.ev;
    const path = files.pathFrom(spelled);
    const names = [path, `${path}/default.nix`];
    const reals = names.map((name) => files.physical(name));
    const mine = (): SourceFile | undefined =>
      this.myFiles.find(({ name, isFile }) => isFile && reals.includes(files.physical(name) ?? name));
    return this.all.get(names[0]) ?? this.all.get(names[1]) ?? mine();
  }

  outlineOf(file: SourceFile): Outline | undefined {
    if (!this.outlines.has(file)) this.outlines.set(file, Outline.of(this.ev, file));
    return this.outlines.get(file);
  }

  /** The lines of a file that come closest to an option. One that is known to define it may be any submodule. */
  matchesIn(file: SourceFile, { path, item }: OptionName, isKnownToDefine: boolean): Match[] {
    const outline = this.outlineOf(file);
    const offsets = [...path.keys()].filter((at) => at === 0 || isKnownToDefine || opensConfiguration(path, at));
    const matches = (outline?.entries ?? []).flatMap((entry) =>
      entry.starts.flatMap((start) => {
        const names = namesOf(entry, start);
        const spelled = names.filter((name) => name !== null).length;
        const offset = spelled === 0 ? undefined : offsets.findLast((at) => startsWith(path, names, at));
        if (offset === undefined) return [];
        const short = path.length - offset - names.length;
        const at = (short === 0 && item !== undefined && outline?.itemOf(entry, item)) || entry.at;
        return [{ at, entry, short, spelled }];
      }),
    );
    return best(matches);
  }

  /** My lines that set an option, or that set what holds it to a value that is not written out. */
  setting(option: OptionName): Match[] {
    const all = this.nearest(option).filter(
      ({ short, entry, spelled }) => short === 0 || (entry.isLeaf && spelled > 1),
    );
    return best(all);
  }

  /** The closest lines of each of my files. */
  nearest(option: OptionName): Match[] {
    return this.myFiles.flatMap((file) => this.matchesIn(file, option, false));
  }

  /**
   * What I set of the options that a module declares, or failing that of those that it reads. Those that are named near
   * its `lines` come first, and then those that turn it on.
   */
  bearingOn(module: SourceFile, lines: readonly number[]): Location[] {
    // The module may be as large as all-packages.nix.
    const outline = this.myFiles.some((file) => this.outlineOf(file)?.entries.length)
      ? this.outlineOf(module)
      : undefined;
    if (outline === undefined) return [];
    const declared = outline.entries.filter(({ path, isLeaf }) => isLeaf && path[0] === "options" && path.length > 1);
    const reads = outline.reads();
    const tiers = [
      declared.map(({ path }) => path.slice(1)),
      reads.filter(({ isOwn }) => isOwn).map(({ path }) => path),
      reads.filter(({ path }) => path.length > 2).map(({ path }) => path),
    ];
    const entries = tiers.map((options) => this.leavesBelow(options)).find((found) => found.length > 0) ?? [];
    const around = lines.flatMap((line) => [line - 2, line - 1, line].filter((each) => each > 0));
    const words = new Set(around.flatMap((line) => module.line(line).match(/[\w-]+/g) ?? []));
    const rank = ({ path }: Entry): number => (path.at(-1) === "enable" ? 1 : words.has(path.at(-1) ?? "") ? 0 : 2);
    return entries.sort((a, b) => rank(a) - rank(b)).map(({ at }) => at);
  }

  leavesBelow(options: readonly Path[]): Entry[] {
    const named = options.filter((option) => option[0] !== null && option.at(-1) !== null);
    return this.myFiles
      .flatMap((file) => this.outlineOf(file)?.entries ?? [])
      .filter(({ path, starts, isLeaf, isDeclaration }) => {
        const isBelow = (option: Path): boolean => starts.some((at) => path[at] && startsWith(path, option, at));
        return isLeaf && !isDeclaration && named.some(isBelow);
      });
  }
}
