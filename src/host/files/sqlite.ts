// Looks rows up in Nix's SQLite files, by row id or by an index, and never writes or locks. Node 20 has no SQLite, and
// the libraries that need no compiler load the whole file and miss its log. The format: sqlite.org/fileformat.html.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";

/** Blobs and floats, which Nix's tables lack, read as null. Text is bytes. */
export type Cell = string | number | null;

// biome-ignore format: a table
const enum Page { IndexInterior = 2, TableInterior = 5, IndexLeaf = 10, TableLeaf = 13 }
const FILE_HEADER_BYTES = 100;
const LOG_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
const INTEGER_BYTES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0];
const MAX_DEPTH = 32;

function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  if (readSync(descriptor, bytes, 0, length, position) < length) throw new RangeError("the database is cut short");
  return bytes;
}

function varint(bytes: Buffer, start: number): [value: number, end: number] {
  let [value, at] = [0, start];
  do value = value * 128 + (bytes.readUint8(at) & 127);
  while (bytes[at++] > 127);
  return [value, at];
}

function parseRecord(bytes: Buffer): Cell[] {
  const cells: Cell[] = [];
  const [headerEnd, first] = varint(bytes, 0);
  for (let [at, body] = [first, headerEnd]; at < headerEnd; ) {
    const [type, next] = varint(bytes, at);
    const size = INTEGER_BYTES[type] ?? (type - 12) >> 1;
    if (type >= 1 && type <= 6)
      cells.push(size === 8 ? Number(bytes.readBigInt64BE(body)) : bytes.readIntBE(body, size));
    else if (type === 8 || type === 9) cells.push(type - 8);
    else cells.push(type > 12 && type % 2 === 1 ? bytes.toString("latin1", body, body + size) : null);
    [at, body] = [next, body + size];
  }
  return cells;
}

function compare(row: readonly Cell[], start: readonly Cell[]): number {
  const at = start.findIndex((cell, index) => cell !== row[index]);
  return at < 0 ? 0 : (row[at] ?? 0) < (start[at] ?? 0) ? -1 : 1;
}

export class Database {
  private readonly descriptors: number[] = [];
  private pageBytes = 0;
  private usableBytes = 0;
  /** Where the log holds a newer page than the file does. */
  private readonly logged = new Map<number, number>();
  private readonly roots = new Map<Cell, number>();

  /** Undefined if the file is missing, unreadable, damaged, or not laid out as `query` expects. */
  static read<T>(file: string, query: (database: Database) => T): T | undefined {
    const database = new Database();
    try {
      database.open(file);
      return query(database);
    } catch (error) {
      if (error instanceof RangeError || error instanceof SyntaxError || "syscall" in (error as Error))
        return undefined;
      throw error;
    } finally {
      for (const descriptor of database.descriptors) closeSync(descriptor);
    }
  }

  /** A column that is the row id reads as null. */
  row(table: string, id: Cell): Cell[] {
    const [row] = this.search(this.rootOf(table), [id]);
    if (row === undefined) throw new RangeError(`'${table}' lacks a row`);
    return row.slice(1);
  }

  /** The entries of the table's first unique key that begin with `start`. Each ends in its row's id. */
  entries(table: string, start: readonly Cell[]): Cell[][] {
    return this.search(this.rootOf(`sqlite_autoindex_${table}_1`), start);
  }

  private open(file: string): void {
    this.descriptors.push(openSync(file, "r"));
    const header = readAt(this.descriptors[0], 0, FILE_HEADER_BYTES);
    this.pageBytes = header.readUint16BE(16) === 1 ? 65536 : header.readUint16BE(16);
    this.usableBytes = this.pageBytes - header[20];
    if (header.toString("latin1", 0, 15) !== "SQLite format 3" || this.usableBytes < 480) throw new RangeError(file);
    try {
      this.descriptors.push(openSync(`${file}-wal`, "r"));
      this.readLog(this.descriptors[1]);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
    for (const [, , name, , root] of this.search(1, [])) this.roots.set(name, Number(root));
  }

  /** Frames count while they carry the log's salt, and up to the last one that ends a transaction. */
  private readLog(log: number): void {
    const { size } = fstatSync(log);
    if (size < LOG_HEADER_BYTES) return;
    const salt = readAt(log, 16, 8);
    const pending: [page: number, position: number][] = [];
    const frameBytes = FRAME_HEADER_BYTES + this.pageBytes;
    for (let at = LOG_HEADER_BYTES; at + frameBytes <= size; at += frameBytes) {
      const frame = readAt(log, at, FRAME_HEADER_BYTES);
      if (!frame.subarray(8, 16).equals(salt)) return;
      pending.push([frame.readUint32BE(0), at + FRAME_HEADER_BYTES]);
      if (frame.readUint32BE(4) !== 0)
        for (const [page, position] of pending.splice(0)) this.logged.set(page, position);
    }
  }

  private rootOf(name: string): number {
    const root = this.roots.get(name);
    if (root === undefined) throw new RangeError(`the database has no '${name}'`);
    return root;
  }

  private page(number: number): Buffer {
    if (!(number >= 1)) throw new RangeError("no such page");
    const position = this.logged.get(number);
    const [file, log] = this.descriptors;
    return readAt(position === undefined ? file : log, position ?? (number - 1) * this.pageBytes, this.pageBytes);
  }

  /** The rows of a tree that begin with `start`. Those of a table get their id in front. */
  private search(number: number, start: readonly Cell[], depth = 0): Cell[][] {
    const page = this.page(number);
    const header = number === 1 ? FILE_HEADER_BYTES : 0;
    const type: Page = page[header];
    const isInterior = type === Page.IndexInterior || type === Page.TableInterior;
    if (depth > MAX_DEPTH || !(isInterior || type === Page.IndexLeaf || type === Page.TableLeaf)) {
      throw new RangeError("the database is damaged");
    }
    const found: Cell[][][] = [];
    for (let index = 0; index < page.readUint16BE(header + 3); index++) {
      const at = page.readUint16BE(header + (isInterior ? 12 : 8) + 2 * index);
      const row = this.rowAt(page, type, isInterior ? at + 4 : at);
      const order = compare(row, start);
      if (order >= 0 && isInterior) found.push(this.search(page.readUint32BE(at), start, depth + 1));
      if (order === 0 && type !== Page.TableInterior) found.push([row]);
      if (order > 0) return found.flat();
    }
    if (isInterior) found.push(this.search(page.readUint32BE(header + 8), start, depth + 1));
    return found.flat();
  }

  private rowAt(page: Buffer, type: Page, at: number): Cell[] {
    const [first, next] = varint(page, at);
    if (type === Page.TableInterior) return [first];
    if (type !== Page.TableLeaf) {
      return parseRecord(this.payload(page, next, first, Math.floor(((this.usableBytes - 12) * 64) / 255) - 23));
    }
    const [id, body] = varint(page, next);
    return [id, ...parseRecord(this.payload(page, body, first, this.usableBytes - 35))];
  }

  /** What exceeds `most` goes on in a chain of pages. */
  private payload(page: Buffer, at: number, size: number, most: number): Buffer {
    if (size <= most) return page.subarray(at, at + size);
    if (size > 1 << 24) throw new RangeError("the database is damaged");
    const least = Math.floor(((this.usableBytes - 12) * 32) / 255) - 23;
    const fitting = least + ((size - least) % (this.usableBytes - 4));
    const local = fitting <= most ? fitting : least;
    const pieces = [page.subarray(at, at + local)];
    for (let [left, next] = [size - local, page.readUint32BE(at + local)]; left > 0; left -= this.usableBytes - 4) {
      const overflow = this.page(next);
      pieces.push(overflow.subarray(4, this.usableBytes));
      next = overflow.readUint32BE(0);
    }
    return Buffer.concat(pieces, size);
  }
}
