/** Builds a `Tree`: appends nodes, and gives each distinct name of the file an index. */
import { type Bytes, toBuffer } from "../base/bytes.ts";
import { Header, type Kind, NARROW_LIMIT, type NameIndex, type Node, type Tree } from "./tree.ts";

const LONGEST_FIXED_NODE = 8;

export class TreeWriter {
  /** Replaced when it grows: read it afresh after adding a node. */
  words: Int32Array;
  private size: number = Header.Size;
  private table: Int32Array;
  /** For each name: its hash, start and end. */
  private readonly names: number[] = [];
  /** The names that are not spelled out in the source, by index. */
  private readonly spelled = new Map<NameIndex, Buffer>();
  private readonly spelledIndices = new Map<Bytes, NameIndex>();

  constructor(
    private readonly source: Uint8Array,
    words: Int32Array,
    table: Int32Array,
  ) {
    this.words = words;
    this.table = table.fill(0);
  }

  get nameCount(): number {
    return this.names.length / 3;
  }

  /** Adds a node with `count` fields, at most six, and sets the first five. */
  node(kind: Kind, offset: number, count: number, a = 0, b = 0, c = 0, d = 0, e = 0): Node {
    const node = this.size;
    if (node + LONGEST_FIXED_NODE > this.words.length) this.grow(LONGEST_FIXED_NODE);
    const words = this.words;
    words[node] = kind;
    words[node + 1] = offset;
    words[node + 2] = a;
    words[node + 3] = b;
    words[node + 4] = c;
    words[node + 5] = d;
    words[node + 6] = e;
    this.size = node + 2 + count;
    return node;
  }

  /** Continues the last node with `items[from…to]`. */
  append(items: ArrayLike<number>, from: number, to: number): void {
    if (this.size + to - from > this.words.length) this.grow(to - from);
    for (let i = from; i < to; i++) this.words[this.size++] = items[i];
  }

  nameAt(start: number, end: number): NameIndex {
    return this.intern(this.source, start, end);
  }

  nameOf(name: Bytes): NameIndex {
    let index = this.spelledIndices.get(name);
    if (index === undefined) {
      const bytes = toBuffer(name);
      const known = this.nameCount;
      index = this.intern(bytes, 0, bytes.length);
      if (index === known) this.spelled.set(index, bytes);
      this.spelledIndices.set(name, index);
    }
    return index;
  }

  textOf(name: NameIndex): Bytes {
    return Buffer.from(this.bytesOf(name).subarray(this.names[name * 3 + 1], this.names[name * 3 + 2])).toString(
      "latin1",
    );
  }

  finish(root: Node, freeVariables: readonly Node[], sourceLength: number): Tree {
    const spans = [this.nameCount];
    for (let name = 0; name < this.nameCount; name++) {
      const bytes = this.spelled.size === 0 ? undefined : this.spelled.get(name);
      if (bytes === undefined) spans.push(this.names[name * 3 + 1], this.names[name * 3 + 2]);
      else {
        spans.push(-this.size, -this.size - bytes.length);
        this.append([...bytes], 0, bytes.length);
      }
    }
    this.words[Header.Root] = root;
    this.words[Header.Names] = this.size;
    this.append(spans, 0, spans.length);
    this.words[Header.FreeVariables] = this.size;
    this.append([freeVariables.length, ...freeVariables], 0, freeVariables.length + 1);
    const words = this.words.subarray(0, this.size);
    return Math.max(this.size, sourceLength) < NARROW_LIMIT ? new Int16Array(words) : words.slice();
  }

  private bytesOf(name: NameIndex): Uint8Array {
    return this.spelled.size === 0 ? this.source : (this.spelled.get(name) ?? this.source);
  }

  /** An open-addressed hash table over bytes, so that no string is made for a name that is never evaluated. */
  private intern(bytes: Uint8Array, start: number, end: number): NameIndex {
    let hash = 0;
    for (let i = start; i < end; i++) hash = (Math.imul(hash, 0x01000193) ^ bytes[i]) & 0x3fffffff;
    const { table, names } = this;
    const mask = table.length - 1;
    let bucket = (hash ^ (hash >> 15)) & mask;
    for (; table[bucket] !== 0; bucket = (bucket + 1) & mask) {
      const name = table[bucket] - 1;
      const known = names[name * 3 + 1];
      if (names[name * 3] !== hash || names[name * 3 + 2] - known !== end - start) continue;
      const knownBytes = this.bytesOf(name);
      let same = 0;
      while (start + same < end && knownBytes[known + same] === bytes[start + same]) same++;
      if (start + same === end) return name;
    }
    const count = names.push(hash, start, end) / 3;
    table[bucket] = count;
    if (count * 2 > mask) this.rehash();
    return count - 1;
  }

  private rehash(): void {
    const table = new Int32Array(this.table.length * 4);
    const mask = table.length - 1;
    for (let name = 0; name < this.nameCount; name++) {
      const hash = this.names[name * 3];
      let bucket = (hash ^ (hash >> 15)) & mask;
      while (table[bucket] !== 0) bucket = (bucket + 1) & mask;
      table[bucket] = name + 1;
    }
    this.table = table;
  }

  private grow(needed: number): void {
    const words = new Int32Array(this.words.length * 2 + needed);
    words.set(this.words);
    this.words = words;
  }
}
