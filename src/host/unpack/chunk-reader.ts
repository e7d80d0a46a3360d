// Lets a parser be a generator that asks for bytes, while its input arrives in chunks of any size.

/** Yields when it needs another chunk. */
export type Parsing<T> = Generator<void, T, void>;

export class ChunkReader {
  private chunk: Buffer = Buffer.alloc(0);
  private offset = 0;

  feed(chunk: Uint8Array): void {
    this.chunk = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    this.offset = 0;
  }

  /** Hands the next `size` bytes to `sink`, which must not keep them. */
  *pass(size: number, sink: (piece: Buffer) => void): Parsing<void> {
    for (let left = size; left > 0; ) {
      while (this.offset === this.chunk.length) yield;
      const piece = this.chunk.subarray(this.offset, this.offset + left);
      this.offset += piece.length;
      left -= piece.length;
      sink(piece);
    }
  }

  *take(size: number): Parsing<Buffer> {
    const bytes = Buffer.allocUnsafe(size);
    let filled = 0;
    yield* this.pass(size, (piece) => {
      filled += piece.copy(bytes, filled);
    });
    return bytes;
  }

  *line(): Parsing<string> {
    let text = "";
    for (;;) {
      const end = this.chunk.indexOf(10, this.offset);
      text += this.chunk.toString("latin1", this.offset, end < 0 ? undefined : end);
      this.offset = end < 0 ? this.chunk.length : end + 1;
      if (end >= 0) return text;
      yield;
    }
  }
}
