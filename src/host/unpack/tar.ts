// Reads tar (ustar, pax and GNU). Libraries decode names as UTF-8, which changes the hash of a tree with any other name.
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { ChunkReader, type Parsing } from "./chunk-reader.ts";
import { checkBytes, checkMembers } from "./limits.ts";
import type { ContentSink, TreeWriter } from "./tree-writer.ts";

const BLOCK = 512;
const MAX_METADATA_BYTES = 1 << 20;
/** Of the year 9999. A later date is damage, and could not be printed. */
const LAST_SECOND = 253_402_300_799;
const OWNER_MAY_EXECUTE = 0o100;

/** What extension records say about the next member, by pax keyword. */
type Extensions = Map<string, string>;

function text(bytes: Buffer, start = 0, length = bytes.length): string {
  const field = bytes.toString("latin1", start, start + length);
  const end = field.indexOf("\0");
  return end < 0 ? field : field.slice(0, end);
}

/** Octal digits, or base 256 in two's complement after a set top bit. */
function numeric(header: Buffer, start: number, length: number): number {
  if (header[start] < 0x80) return Number.parseInt(text(header, start, length).trim() || "0", 8);
  const sign = header[start] === 0xff ? -1 : 0;
  return header.subarray(start + 1, start + length).reduce((value, byte) => value * 256 + byte, sign);
}

function hasValidChecksum(header: Buffer): boolean {
  let sum = 0;
  for (let index = 0; index < BLOCK; index++) sum += index >= 148 && index < 156 ? 32 : header[index];
  return sum === numeric(header, 148, 8);
}

function readPax(body: Buffer, extensions: Extensions): void {
  for (let rest = body.toString("latin1"); /^[1-9]/.test(rest); ) {
    const length = Number.parseInt(rest, 10);
    const record = /^\d+ ([^=]*)=(.*)\n$/s.exec(rest.slice(0, length));
    if (record === null) throw new FetchError("the archive has a damaged pax header");
    extensions.set(record[1], record[2]);
    rest = rest.slice(length);
  }
}

export class TarReader {
  /** The newest member's time, in seconds. */
  lastModified = 0;
  /** Whether the end mark has been read. */
  isDone = false;
  private readonly input = new ChunkReader();
  private readonly parsing = this.members();
  private metadataRecords = 0;
  private started = false;
  private betweenMembers = false;

  constructor(private readonly tree: TreeWriter) {}

  push(chunk: Uint8Array): void {
    this.input.feed(chunk);
    this.parsing.next();
  }

  end(): void {
    if (!this.started) throw this.damaged();
    if (!this.betweenMembers) throw new FetchError("the archive is cut short");
  }

  private damaged(): FetchError {
    return new FetchError(this.started ? "the archive has a damaged tar header" : "it is not a tar or zip archive");
  }

  private *members(): Parsing<void> {
    for (const extensions: Extensions = new Map(); ; ) {
      const first = yield* this.input.take(1);
      this.betweenMembers = false;
      const header = Buffer.concat([first, yield* this.input.take(BLOCK - 1)]);
      const isEnd = header.every((byte) => byte === 0);
      if (!isEnd && !hasValidChecksum(header)) throw this.damaged();
      this.started = true;
      if (!isEnd) yield* this.record(header, extensions);
      this.betweenMembers = extensions.size === 0;
      this.isDone = isEnd;
      if (isEnd) return;
    }
  }

  private *record(header: Buffer, extensions: Extensions): Parsing<void> {
    const type = text(header, 156, 1);
    const isMetadata = ["x", "g", "L", "K", "V"].includes(type);
    const size = Number((isMetadata ? undefined : extensions.get("size")) ?? numeric(header, 124, 12));
    if (!Number.isSafeInteger(size) || size < 0 || (isMetadata && size > MAX_METADATA_BYTES)) throw this.damaged();
    if (isMetadata) {
      // A member has three such records at most.
      checkMembers(++this.metadataRecords / 3, this.tree.limits);
      const body = yield* this.input.take(size);
      if (type === "x") readPax(body, extensions);
      if (type === "L" || type === "K") extensions.set(type === "L" ? "path" : "linkpath", text(body));
    } else {
      checkBytes(size, this.tree.limits);
      const sink = this.create(type, header, size, extensions);
      extensions.clear();
      yield* this.input.pass(size, sink ?? (() => {}));
    }
    yield* this.input.pass((BLOCK - (size % BLOCK)) % BLOCK, () => {});
  }

  private create(type: string, header: Buffer, size: number, extensions: Extensions): ContentSink | undefined {
    const prefix = text(header, 257, 6) === "ustar" ? text(header, 345, 155) : "";
    const name = extensions.get("path") ?? `${prefix && `${prefix}/`}${text(header, 0, 100)}`;
    const target = extensions.get("linkpath") ?? text(header, 157, 100);
    const time = Math.floor(Number(extensions.get("mtime") ?? numeric(header, 136, 12)));
    if (time > this.lastModified && time <= LAST_SECOND) this.lastModified = time;
    const isSparse = [...extensions.keys()].some((keyword) => keyword.startsWith("GNU.sparse."));
    const isFile = ["", "0", "7"].includes(type) && !isSparse;

    if (type === "5" || (isFile && name.endsWith("/"))) this.tree.directory(name);
    else if (isFile) return this.tree.regular(name, (numeric(header, 100, 8) & OWNER_MAY_EXECUTE) !== 0, size);
    else if (type === "1") this.tree.hardLink(name, target);
    else if (type === "2") this.tree.symlink(name, Buffer.from(target, "latin1"));
    else throw new FetchError(`archive member '${Buffer.from(name, "latin1")}' has an unsupported file type`);
    return undefined;
  }
}
