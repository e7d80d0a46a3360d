// The index in memory. An entry is one child of a folder, and a folder is a value whose children are listed.
// Entries are columns of numbers, and texts are interned: twin sets such as `python313Packages` and
// `python314Packages` then cost nothing more to match. Everything only grows, and a folder comes after its parent.
import { escapeBytes } from "../../describe/escape.ts";
import { Names } from "../matching/names.ts";
import type { Finding, Key, Kind, Listing, Report, Terrain } from "./findings.ts";

/** The id of the empty text, in both tables. */
export const NO_TEXT = 0;

export interface Folder {
  readonly id: number;
  readonly parent: Folder | undefined;
  /** Its own entry; -1 for the root. */
  readonly entry: number;
  readonly path: readonly Key[];
  readonly terrain: Terrain;
  /** Whether it and every folder between it and its package set has `recurseForDerivations`. */
  readonly isMarked: boolean;
  readonly shape: string;
  readonly placeholders: Listing["placeholders"];
  readonly declaredAt: Listing["declaredAt"];
  /** The child at place `i` has the key `keys[i]` and is the entry `first + i`. */
  readonly keys: readonly Key[];
  readonly first: number;
  readonly subfolders: Map<Key, Folder>;
}

class Texts extends Names {
  private readonly ids = new Map<string, number>([["", this.add("")]]);

  /** -1 for a text that no entry has. */
  idOf(text: string): number {
    return this.ids.get(text) ?? -1;
  }

  intern(text: string | undefined): number {
    if (text === undefined) return NO_TEXT;
    let id = this.ids.get(text);
    if (id === undefined) {
      id = this.add(text);
      this.ids.set(text, id);
    }
    return id;
  }
}

const PROVISIONAL: readonly Kind[] = ["unknown", "slow"];

export class Entries {
  readonly names = new Texts();
  readonly descriptions = new Texts();
  readonly folders: Folder[] = [];

  readonly kindOf: Kind[] = [];
  readonly titleOf: string[] = [];
  /** Ids in `names`. */
  readonly nameOf: number[] = [];
  readonly programOf: number[] = [];
  readonly pnameOf: number[] = [];
  /** Ids in `descriptions`. */
  readonly descriptionOf: number[] = [];

  /** Goes up with every change. */
  version = 0;

  private readonly byShape = new Map<string, Folder>();

  get count(): number {
    return this.kindOf.length;
  }

  hasShape(shape: string): boolean {
    return this.byShape.has(shape);
  }

  /** The first root stays. */
  addRoot(listing: Listing): void {
    if (this.folders.length === 0) this.addFolder(undefined, 0, listing);
  }

  /** A final finding is never replaced, so reports may repeat, as they do when two searches build one index. */
  add({ path, places, findings }: Report): void {
    const folder = this.folderAt(path);
    if (!folder) return;
    for (let i = 0; i < places.length; i++) {
      const isOpen = PROVISIONAL.includes(this.kindOf[folder.first + places[i]]);
      if (isOpen && places[i] < folder.keys.length) this.describe(folder, places[i], findings[i]);
    }
    this.version++;
  }

  folderAt(path: readonly Key[]): Folder | undefined {
    return path.reduce<Folder | undefined>((folder, key) => folder?.subfolders.get(key), this.folders[0]);
  }

  private describe(folder: Folder, place: number, finding: Finding): void {
    const entry = folder.first + place;
    this.kindOf[entry] = finding.kind;
    this.titleOf[entry] = finding.title ?? "";
    this.programOf[entry] = this.names.intern(finding.program);
    this.pnameOf[entry] = this.names.intern(finding.pname);
    this.descriptionOf[entry] = this.descriptions.intern(finding.description);
    if (finding.listing) this.addFolder(folder, place, finding.listing);
  }

  private addFolder(parent: Folder | undefined, place: number, listing: Listing): void {
    const twin = this.byShape.get(listing.shape);
    const listed = twin?.keys ?? listing.keys ?? [];
    const keys = typeof listed === "number" ? Array.from({ length: listed }, (_, index) => index) : listed;
    const isNested = parent?.terrain === "packages" || parent?.terrain === "library";
    const folder: Folder = {
      id: this.folders.length,
      parent,
      entry: parent ? parent.first + place : -1,
      path: parent ? [...parent.path, parent.keys[place]] : [],
      terrain: listing.terrain,
      isMarked: !isNested || (parent.isMarked && listing.isMarked),
      shape: listing.shape,
      placeholders: listing.placeholders,
      declaredAt: listing.declaredAt,
      keys,
      first: this.count,
      subfolders: new Map(),
    };
    this.folders.push(folder);
    parent?.subfolders.set(parent.keys[place], folder);
    if (!twin) this.byShape.set(listing.shape, folder);
    for (let i = 0; i < keys.length; i++) this.addEntry(twin ? this.nameOf[twin.first + i] : this.nameId(keys[i]));
    this.version++;
  }

  private nameId(key: Key): number {
    return typeof key === "number" ? NO_TEXT : this.names.intern(escapeBytes(key));
  }

  private addEntry(name: number): void {
    this.kindOf.push("unknown");
    this.titleOf.push("");
    this.nameOf.push(name);
    this.programOf.push(NO_TEXT);
    this.pnameOf.push(NO_TEXT);
    this.descriptionOf.push(NO_TEXT);
  }
}
