// The index in memory. An entry is one child of a folder, and a folder is a value whose children are listed.
// Entries are columns of numbers, and texts are interned: twin sets such as `python313Packages` and
// `python314Packages` then cost nothing more to match. Everything only grows, and a folder comes after its parent.

import { Names } from "../../shared/matching/names.ts";
import { KINDS, type Kind } from "../../shared/search/kinds.ts";
import { escapeBytes } from "../../shared/text/escape.ts";
import type { Finding, Key, Listing, Report } from "./findings.ts";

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

/** For each entry: an index into `KINDS`, a count, three ids in `names`, and one in each of the other tables. */
export const COLUMNS = ["kind", "maintainers", "name", "program", "pname", "title", "description"] as const;
export type Columns = Record<(typeof COLUMNS)[number], Int32Array>;

export const makeColumns = (make: (name: keyof Columns) => Int32Array): Columns =>
  Object.fromEntries(COLUMNS.map((name) => [name, make(name)])) as Columns;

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
  add({ path, places, findings }: Report): void {
    const folder = this.folderAt(path);
    if (!folder) return;
    for (let i = 0; i < places.length; i++) {
      const kind = places[i] < folder.keys.length && this.kindOf(folder.first + places[i]);
      if (kind === "unknown" || kind === "slow") this.describe(folder, places[i], findings[i]);
    }
    this.version++;
  }

  /** Gives the folder the next entries, and leaves their columns alone. */
  addFolder(parent: Folder | undefined, place: number, listing: Listing): Folder {
    const { terrain, isMarked, shape, placeholders, base, declaredAt } = listing;
    const listed = this.byShape.get(shape)?.keys ?? listing.keys ?? [];
    const keys = typeof listed === "number" ? Array.from({ length: listed }, (_, index) => index) : listed;
    const folder: Folder = {
      id: this.folders.length,
      parent,
      entry: parent ? parent.first + place : -1,
      path: parent ? [...parent.path, parent.keys[place]] : [],
      keys,
      first: this.count,
      subfolders: new Map(),
      ...{ terrain, isMarked, shape, placeholders, base, declaredAt },
    };
    this.folders.push(folder);
    parent?.subfolders.set(parent.keys[place], folder);
    if (!this.byShape.has(shape)) this.byShape.set(shape, folder);
    this.count += keys.length;
    this.version++;
    return folder;
  }

  private describe(folder: Folder, place: number, finding: Finding): void {
    const { columns, interners } = this;
    const entry = folder.first + place;
    columns.kind[entry] = KINDS.indexOf(finding.kind);
    columns.maintainers[entry] = finding.maintainers ?? 0;
    columns.program[entry] = interners.names.idOf(finding.program);
    columns.pname[entry] = interners.names.idOf(finding.pname);
    columns.title[entry] = interners.titles.idOf(finding.title);
    columns.description[entry] = interners.descriptions.idOf(finding.description);
    if (finding.listing) this.addNames(this.addFolder(folder, place, finding.listing));
  }

  private addNames({ shape, keys, first }: Folder): void {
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
    else if (typeof keys[0] === "string") {
      for (let i = 0; i < keys.length; i++) name[first + i] = this.interners.names.idOf(escapeBytes(keys[i] as string));
    }
  }
}
