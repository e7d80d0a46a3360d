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
const HASH_PRIME = 0x01000193;
/** How many bytes fit in a small integer. */
const PREFIX_BYTES = 3;

function enlarged<T extends Int32Array | Uint8Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

/**
 * A hash table over bytes. A `Map` would need a string for every name in every file that is read, and would follow a
 * pointer to each string that it compares with; here a name gets its string only when someone asks for it.
 */
export class SymbolTable {
  // The three arrays start so small that the constructor outgrows them. V8 would take them for constants otherwise, and
  // throw all the code away that it has optimised on that belief.
  /** The bytes of all names end to end, and after them those of the name being looked up. */
  private pool = Buffer.alloc(16);
  /** Where each name starts in the pool, and so where the one before it ends. */
  private starts = new Int32Array(16);
  /** Pairs of a hash and an id plus one; 0 marks a free place. */
  private table = new Int32Array(64);
  private readonly strings: (Bytes | null)[] = [];
  /** The last string seen for each cheap hash, and its id. Programs look the same few strings up over and over. */
  private readonly recentNames = new Array<Bytes | null>(RECENT_SIZE).fill(null);
  private readonly recentIds = new Int32Array(RECENT_SIZE);

  constructor() {
    for (const name of WELL_KNOWN) this.intern(name);
  }

  intern(name: Bytes): SymbolId {
    const { length } = name;
    const sample =
      length === 0 ? 0 : name.charCodeAt(0) * 31 + name.charCodeAt(length >> 1) * 173 + name.charCodeAt(length - 1) * 7;
    const slot = (sample + length * 61) & (RECENT_SIZE - 1);
    if (this.recentNames[slot] !== name) this.recentIds[slot] = this.internString(name);
    this.recentNames[slot] = name;
    return this.recentIds[slot];
  }

  internBytes(bytes: Uint8Array, from: number, to: number): SymbolId {
    const start = this.reserve(to - from);
    const { pool } = this;
    let hash = 0;
    for (let i = from; i < to; i++) {
      pool[start + i - from] = bytes[i];
      hash = Math.imul(hash ^ bytes[i], HASH_PRIME);
    }
    return this.settle(hash, to - from);
  }

  name(id: SymbolId): Bytes {
    this.strings[id] ??= this.pool.toString("latin1", this.starts[id], this.starts[id + 1]);
    return this.strings[id];
  }

  /** The start of a name as a number. Names whose prefixes differ sort as their prefixes do. */
  prefix(id: SymbolId): number {
    const start = this.starts[id];
    const length = this.starts[id + 1] - start;
    let prefix = 0;
    for (let i = 0; i < PREFIX_BYTES; i++) prefix = (prefix << 8) | (i < length ? this.pool[start + i] : 0);
    return prefix;
  }

  /** Whether one name sorts before another, by bytes. */
  isBefore(a: SymbolId, b: SymbolId): boolean {
    const { pool, starts } = this;
    let first = starts[a];
    for (let second = starts[b]; second < starts[b + 1]; first++, second++) {
      if (first === starts[a + 1]) return true;
      if (pool[first] !== pool[second]) return pool[first] < pool[second];
    }
    return false;
  }

  private internString(name: Bytes): SymbolId {
    const start = this.reserve(name.length);
    const { pool } = this;
    let hash = 0;
    for (let i = 0; i < name.length; i++) {
      pool[start + i] = name.charCodeAt(i);
      hash = Math.imul(hash ^ pool[start + i], HASH_PRIME);
    }
    const id = this.settle(hash, name.length);
    this.strings[id] ??= name;
    return id;
  }

  /** Makes room for one more name, and returns where its bytes go. */
  private reserve(length: number): number {
    const start = this.starts[this.strings.length];
    if (start + length > this.pool.length) {
      this.pool = enlarged(this.pool, Buffer.alloc((start + length) * 2));
    }
    return start;
  }

  /** The id of the name at the end of the pool, which stays there if it is new. */
  private settle(hash: number, length: number): SymbolId {
    const { pool, starts, table } = this;
    const count = this.strings.length;
    const start = starts[count];
    let place = placeOf(hash, table);
    for (; table[place + 1] !== 0; place = (place + 2) & (table.length - 1)) {
      if (table[place] !== hash) continue;
      const id = table[place + 1] - 1;
      const known = starts[id];
      if (starts[id + 1] - known !== length) continue;
      let same = 0;
      while (same < length && pool[known + same] === pool[start + same]) same++;
      if (same === length) return id;
    }
    table[place] = hash;
    table[place + 1] = this.strings.push(null);
    starts[count + 1] = start + length;
    if (count + 2 === starts.length) this.grow();
    return count;
  }

  private grow(): void {
    const old = this.table;
    const table = new Int32Array(old.length * 4);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let place = placeOf(old[from], table);
      while (table[place + 1] !== 0) place = (place + 2) & (table.length - 1);
      table[place] = old[from];
      table[place + 1] = old[from + 1];
    }
    this.table = table;
    this.starts = enlarged(this.starts, new Int32Array(this.starts.length * 4));
  }
}

const placeOf = (hash: number, table: Int32Array): number => ((hash ^ (hash >> 14)) << 1) & (table.length - 1);
