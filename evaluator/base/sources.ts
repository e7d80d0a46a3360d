/** All source files of one evaluator lie end to end on one number line, so a position is a single small integer. */
import type { Bytes } from "./bytes.ts";

/** 0 stands for none. */
export type Position = number;

export class SourceFile {
  private lineStarts: number[] | null = null;

  constructor(
    /** A path as the Nix program sees it, or a label such as `«string»`. */
    readonly name: Bytes,
    readonly bytes: Buffer,
    /** The position of the first byte. */
    readonly base: Position,
  ) {}

  get isFile(): boolean {
    return this.name.startsWith("/");
  }

  get lineCount(): number {
    return this.lines().length;
  }

  slice(start: number, end: number): Bytes {
    return this.bytes.toString("latin1", start, end);
  }

  /** A line without its ending. The first is line 1. */
  line(line: number): Bytes {
    const starts = this.lines();
    return this.slice(starts[line - 1], starts[line] ?? this.bytes.length).replace(/\r?\n$|\r$/, "");
  }

  locate(offset: number): Location {
    const starts = this.lines();
    const index = lastAtOrBefore(starts, offset);
    return { file: this, offset, line: index + 1, column: offset - starts[index] + 1 };
  }

  /** As in Nix, a lone carriage return ends a line too. */
  private lines(): number[] {
    if (this.lineStarts !== null) return this.lineStarts;
    const { bytes } = this;
    const starts = [0];
    for (let i = 0; i < bytes.length; i++) {
      if (bytes[i] === 10 || (bytes[i] === 13 && bytes[i + 1] !== 10)) starts.push(i + 1);
    }
    this.lineStarts = starts;
    return starts;
  }
}

/** Lines and columns count from 1, and columns count bytes. */
export interface Location {
  readonly file: SourceFile;
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

export class SourceTable {
  private readonly files: SourceFile[] = [];
  private readonly bases: Position[] = [];
  private next: Position = 1;

  add(name: Bytes, bytes: Buffer): SourceFile {
    const file = new SourceFile(name, bytes, this.next);
    this.files.push(file);
    this.bases.push(this.next);
    this.next += bytes.length + 1;
    return file;
  }

  fileAt(position: Position): SourceFile | null {
    return position === 0 ? null : this.files[lastAtOrBefore(this.bases, position)];
  }

  locate(position: Position): Location | null {
    const file = this.fileAt(position);
    return file === null ? null : file.locate(position - file.base);
  }
}

function lastAtOrBefore(ascending: readonly number[], limit: number): number {
  let low = 0;
  let high = ascending.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle] <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}
