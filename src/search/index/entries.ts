// The index in memory. An entry is one child of a folder, and a folder is a value whose children are listed.
// Entries are columns of numbers, and texts are interned: twin sets such as `python313Packages` and
// `python314Packages` then cost nothing more to match. Everything only grows, and a folder comes after its parent.

import { Names } from "../../shared/matching/names.ts";
import { KINDS, type Kind } from "../../shared/search/kinds.ts";
import { escapeBytes } from "../../shared/text/escape.ts";
import { type Finding, INNER, type Key, type Listing, NO_PART, type Report, Trait } from "./findings.ts";

/** Every table starts with these texts, so their ids are known. */
const FIRST_TEXTS = ["", "enable"];
export const NO_TEXT = 0;
export const ENABLE = 1;

export interface Folder extends Omit<Listing, "keys"> {
  readonly id: number;
  readonly parent: Folder | undefined;
  /** Its own entry; -1 for the root. */
  readonly entry: number;
  readonly path: readonly Key[];
  /** The child at place `i` has the key `keys[i]` and is the entry `first + i`. */
  readonly keys: readonly Key[];
  readonly first: number;
  readonly subfolders: Map<Key, Folder>;
}

/** Interns texts into an array. A finished index that is only read never pays for the map. */
class Interner {
  private ids: Map<string, number> | undefined;

  constructor(
    private readonly texts: readonly string[],
    private readonly add: (text: string) => number,
  ) {}

  idOf(text: string | undefined): number {
    if (text === undefined) return NO_TEXT;
    this.ids ??= new Map(this.texts.map((known, id) => [known, id]));
    const id = this.ids.get(text) ?? this.add(text);
    this.ids.set(text, id);
    return id;
  }
}

/** For each entry: an index into `KINDS`, three numbers, three ids in `names`, one in `titles`, two in `descriptions`. */
export const COLUMNS = [
  "kind",
  "maintainers",
  "traits",
  "part",
  "name",
  "program",
  "pname",
  "title",
  "description",
  "setting",
] as const;
export type Columns = Record<(typeof COLUMNS)[number], Int32Array>;

export const makeColumns = (make: (name: keyof Columns) => Int32Array): Columns =>
  Object.fromEntries(COLUMNS.map((name) => [name, make(name)])) as Columns;

/** What the folder was made from. */
export function listingOf({ id, parent, entry, path, first, subfolders, keys, ...facts }: Folder): Listing {
  return { ...facts, keys: typeof keys[0] === "number" && keys.at(-1) === keys.length - 1 ? keys.length : keys };
}

export const keyOf = (folder: Folder, entry: number): Key => folder.keys[entry - folder.first];

/** Whether a child of the folder is one member of a set or list of submodules, or another part of an option's value. */
export const isInstance = (folder: Folder, entry: number): boolean =>
  folder.terrain === "instances" && keyOf(folder, entry) !== INNER;

export class Entries {
  readonly names: Names;
  readonly descriptions: Names;
  readonly folders: Folder[] = [];
  count = 0;
  /** Goes up with every change. */
  version = 0;

  private readonly interners: Readonly<Record<"names" | "titles" | "descriptions", Interner>>;
  private readonly byShape = new Map<string, Folder>();

  /** The columns are replaced as they grow, and are longer than `count`. */
  constructor(
    names: readonly string[] = FIRST_TEXTS,
    readonly titles: string[] = [...FIRST_TEXTS],
    descriptions: readonly string[] = FIRST_TEXTS,
    public columns = makeColumns(() => new Int32Array(0)),
  ) {
    this.names = new Names(names);
    this.descriptions = new Names(descriptions);
    this.interners = {
      names: new Interner(this.names.texts, (text) => this.names.add(text)),
      titles: new Interner(titles, (text) => titles.push(text) - 1),
      descriptions: new Interner(this.descriptions.texts, (text) => this.descriptions.add(text)),
    };
  }

  kindOf(entry: number): Kind {
    return KINDS[this.columns.kind[entry]];
  }

  has(entry: number, trait: number): boolean {
    return (this.columns.traits[entry] & trait) !== 0;
  }

  /** What the entry was described with, but for its listing. */
  findingOf(entry: number): Finding {
    const { columns, names, descriptions } = this;
    const text = (texts: readonly string[], column: Int32Array): string | undefined =>
      texts[column[entry]] || undefined;
    return {
      kind: this.kindOf(entry),
      title: text(this.titles, columns.title),
      description: text(descriptions.texts, columns.description),
      setting: text(descriptions.texts, columns.setting),
      program: text(names.texts, columns.program),
      pname: text(names.texts, columns.pname),
      maintainers: columns.maintainers[entry],
      traits: columns.traits[entry],
      part: columns.part[entry],
    };
  }

  hasShape(shape: string): boolean {
    return this.byShape.has(shape);
  }

  folderAt(path: readonly Key[]): Folder | undefined {
    return path.reduce<Folder | undefined>((folder, key) => folder?.subfolders.get(key), this.folders[0]);
  }

  /** The first root stays. */
  addRoot(listing: Listing): void {
    if (this.folders.length === 0) this.addNames(this.addFolder(undefined, 0, listing));
  }

  /** A final finding is never replaced, so reports may repeat, as they do when two searches build one index. */
  add({ path, places, findings, part = NO_PART }: Report): void {
    const folder = this.folderAt(path);
    if (!folder) return;
    for (let i = 0; i < places.length; i++) {
      const kind = places[i] < folder.keys.length && this.kindOf(folder.first + places[i]);
      if (kind === "unknown" || kind === "slow") this.describe(folder, places[i], findings[i], part);
    }
    this.version++;
  }

  /** Gives the folder the next entries, and leaves their columns alone. */
  addFolder(parent: Folder | undefined, place: number, listing: Listing): Folder {
    const { shape } = listing;
    const listed = this.byShape.get(shape)?.keys ?? listing.keys ?? [];
    const keys = typeof listed === "number" ? Array.from({ length: listed }, (_, index) => index) : listed;
    const folder: Folder = {
      ...listing,
      id: this.folders.length,
      parent,
      entry: parent ? parent.first + place : -1,
      path: parent ? [...parent.path, parent.keys[place]] : [],
      keys,
      first: this.count,
      subfolders: new Map(),
    };
    this.folders.push(folder);
    parent?.subfolders.set(parent.keys[place], folder);
    if (!this.byShape.has(shape)) this.byShape.set(shape, folder);
    this.count += keys.length;
    this.version++;
    return folder;
  }

  private describe(folder: Folder, place: number, finding: Finding, part: number): void {
    const { columns, interners } = this;
    const entry = folder.first + place;
    columns.kind[entry] = KINDS.indexOf(finding.kind);
    columns.maintainers[entry] = finding.maintainers ?? 0;
    columns.traits[entry] = (finding.traits ?? 0) | (folder.keys[place] === INNER ? Trait.Unlisted : 0);
    columns.part[entry] = finding.part ?? part;
    columns.setting[entry] = interners.descriptions.idOf(finding.setting);
    columns.program[entry] = interners.names.idOf(finding.program);
    columns.pname[entry] = interners.names.idOf(finding.pname);
    columns.title[entry] = interners.titles.idOf(finding.title);
    columns.description[entry] = interners.descriptions.idOf(finding.description);
    if (finding.listing) this.addNames(this.addFolder(folder, place, finding.listing));
  }

  private addNames({ shape, keys, first, entry }: Folder): void {
    if (this.count > this.columns.name.length) {
      this.columns = makeColumns((name) => {
        const longer = new Int32Array(Math.ceil(this.count * 1.5));
        longer.set(this.columns[name]);
        return longer;
      });
    }
    const { name } = this.columns;
    const twin = this.byShape.get(shape) as Folder;
    if (twin.first !== first) name.copyWithin(first, twin.first, twin.first + keys.length);
    else {
      for (const [at, key] of keys.entries()) {
        if (typeof key === "string") name[first + at] = this.interners.names.idOf(escapeBytes(key));
      }
    }
    // A submodule goes by the name of its option.
    if (keys[0] !== INNER) return;
    name[first] = name[entry] ?? NO_TEXT;
    this.columns.traits[first] = Trait.Unlisted;
  }
}
