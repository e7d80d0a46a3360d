import type { Bytes } from "./bytes.ts";

/** An interned attribute name: an index into one evaluator's `SymbolTable`. */
export type SymbolId = number;

// biome-ignore format: a table of words
const WELL_KNOWN = [
  "outPath", "drvPath", "type", "name", "value", "outputs", "outputName", "all", "drvAttrs", "key", "file", "line",
  "column", "success", "right", "wrong", "__functor", "__toString", "__overrides", "__structuredAttrs", "__ignoreNulls",
] as const;

/** The names that the evaluator itself looks up. They have the same ids in every table. */
export const Sym = Object.fromEntries(WELL_KNOWN.map((name, id) => [name, id])) as Readonly<
  Record<(typeof WELL_KNOWN)[number], SymbolId>
>;

const RECENT_SIZE = 2048;
/** How many bytes fit in the exact part of a double. */
const PREFIX_BYTES = 6;

export class SymbolTable {
  private readonly names: Bytes[] = [...WELL_KNOWN];
  private readonly ids = new Map<Bytes, SymbolId>(WELL_KNOWN.map((name, id) => [name, id]));
  /**
   * The last name seen for each cheap hash, and its id. Programs ask for the same few names over and over, and this
   * stays in the processor's cache, where the map of all of nixpkgs' names does not.
   */
  private readonly recentNames = new Array<Bytes>(RECENT_SIZE).fill(WELL_KNOWN[0]);
  private readonly recentIds = new Int32Array(RECENT_SIZE);
  private prefixes = new Float64Array(0);

  intern(name: Bytes): SymbolId {
    const { length } = name;
    if (length === 0) return this.internRare(name);
    const hash =
      length * 61 + name.charCodeAt(0) * 31 + name.charCodeAt(length >> 1) * 173 + name.charCodeAt(length - 1) * 7;
    const slot = hash & (RECENT_SIZE - 1);
    if (this.recentNames[slot] !== name) this.recentIds[slot] = this.internRare(name);
    this.recentNames[slot] = name;
    return this.recentIds[slot];
  }

  /** `intern` for a name that is not about to be asked for again. */
  internRare(name: Bytes): SymbolId {
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.names.push(name) - 1;
      this.ids.set(name, id);
    }
    return id;
  }

  /** For look-ups only: a name that was never interned gives -1, which no set has. */
  find(name: Bytes): SymbolId {
    return this.ids.get(name) ?? -1;
  }

  name(id: SymbolId): Bytes {
    return this.names[id];
  }

  /** The start of a name as a number. Names whose prefixes differ sort as their prefixes do. */
  prefix(id: SymbolId): number {
    if (id >= this.prefixes.length) {
      const longer = new Float64Array(this.names.length * 2);
      longer.set(this.prefixes);
      this.prefixes = longer;
    }
    if (this.prefixes[id] === 0) {
      const name = this.names[id];
      for (let i = 0; i < PREFIX_BYTES; i++)
        this.prefixes[id] = this.prefixes[id] * 256 + (i < name.length ? name.charCodeAt(i) : 0);
    }
    return this.prefixes[id];
  }
}
