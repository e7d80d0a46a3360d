// An index on disk is a log: a header, then what was read and what was found, appended as the crawlers report.
// Replaying it gives the index, and replaying part of it gives a smaller one, so an interrupted build resumes.
// Once the index is complete, one snapshot takes the place of the findings.
// Each line is `CHECKSUM TAG JSON` and is written in one call, so two searches can append to one file. Findings may
// rest on any reading before them, so the log ends at its first damaged line.
import { closeSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, utimesSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { crc32 } from "node:zlib";
import type { Listing, Report } from "../index/findings.ts";
import type { Snapshot } from "../index/snapshot.ts";

export type Note =
  | { readonly root: Listing }
  | { readonly reports: readonly Report[] }
  /** In place of the notes before it. */
  | { readonly snapshot: Snapshot; readonly isComplete: boolean };

/** Both as unparsed JSON, a line each: the parts of the record are checked on another thread while the notes are replayed. */
export interface Saved {
  readonly parts: string[];
  readonly notes: Buffer[];
}

const Tag = { header: "H", part: "P", note: "N" } as const;
const CHECKSUM_LENGTH = 8;

function toLine(tag: string, json: string): Buffer {
  // In ASCII, which decodes and parses much faster than a line with one wide character in it.
  const ascii = json.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const line = Buffer.from(`${"".padEnd(CHECKSUM_LENGTH)} ${tag} ${ascii}\n`, "latin1");
  line.write(
    crc32(line.subarray(CHECKSUM_LENGTH + 1, -1))
      .toString(16)
      .padStart(CHECKSUM_LENGTH, "0"),
  );
  return line;
}

/** The disk is only a help: when it fails, the search goes on without it. */
export class Journal {
  private descriptor: number | undefined;
  /** The lines that `read` found intact, if others followed them. */
  private intact: Buffer | undefined;

  /** Without a file, nothing is kept. `identity` is what the index is of, on one line. */
  constructor(
    private readonly file: string | undefined,
    private readonly identity: string,
  ) {}

  /** Undefined if there is no index of this identity. After this, call `resume`, `replace` or `close` before appending. */
  read(): Saved | undefined {
    const data = this.load();
    const header = toLine(Tag.header, this.identity);
    if (!data?.subarray(0, header.length).equals(header)) return undefined;
    const saved: Saved = { parts: [], notes: [] };
    let start = header.length;
    for (let end = data.indexOf(10, start); end >= 0; end = data.indexOf(10, start)) {
      const body = data.subarray(start + CHECKSUM_LENGTH + 1, end);
      if (crc32(body) !== Number.parseInt(data.toString("latin1", start, start + CHECKSUM_LENGTH), 16)) break;
      if (body[0] === Tag.part.charCodeAt(0)) saved.parts.push(body.toString("latin1", 2));
      else saved.notes.push(body.subarray(2));
      start = end + 1;
    }
    this.intact = start < data.length ? data.subarray(0, start) : undefined;
    return saved;
  }

  /** Goes on after what `read` gave. */
  resume(): void {
    if (this.intact) this.write(this.intact);
    this.intact = undefined;
  }

  /** Starts the log anew, with an index so far in place of all that led to it. */
  replace(parts: readonly string[], note?: Note): void {
    if (this.file === undefined) return;
    const lines = [toLine(Tag.header, this.identity), ...parts.map((json) => toLine(Tag.part, json))];
    this.write(Buffer.concat(note ? [...lines, toLine(Tag.note, JSON.stringify(note))] : lines));
  }

  appendPart(json: string): void {
    if (this.descriptor !== undefined) this.append(toLine(Tag.part, json));
  }

  appendNote(note: Note): void {
    if (this.descriptor !== undefined) this.append(toLine(Tag.note, JSON.stringify(note)));
  }

  /** Nothing is appended after this, until `replace`. */
  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  /** One descriptor serves both, so appending goes to the file that was read even if another search replaces it. */
  private load(): Buffer | undefined {
    this.descriptor = this.attempt((file) => openSync(file, "a+", 0o600));
    this.attempt((file) => utimesSync(file, new Date(), new Date()));
    return this.attempt((file) => readFileSync(this.descriptor ?? file));
  }

  /** By renaming, so that a search that still writes the old file cannot mix its findings into the new one. */
  private write(content: Buffer): void {
    this.close();
    this.attempt((file) => {
      const fresh = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}`;
      mkdirSync(dirname(file), { recursive: true });
      this.descriptor = openSync(fresh, "ax", 0o600);
      this.append(content);
      try {
        renameSync(fresh, file);
      } finally {
        rmSync(fresh, { force: true });
      }
    });
  }

  private append(line: Buffer): void {
    const { descriptor } = this;
    if (descriptor !== undefined && this.attempt(() => writeSync(descriptor, line)) !== line.length) this.close();
  }

  private attempt<T>(action: (file: string) => T): T | undefined {
    try {
      return this.file === undefined ? undefined : action(this.file);
    } catch {
      return undefined;
    }
  }
}
