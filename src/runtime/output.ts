/** Synchronous writes to the standard streams. They work the same in a worker, and are complete before an exit. */
import { writeSync } from "node:fs";

function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader that has seen enough, such as `head`, is no failure.
      if (code === "EPIPE" || code === "ECONNRESET") return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export const writeOutput = (data: string | Uint8Array): void => writeAll(1, data);

export const writeError = (data: string | Uint8Array): void => writeAll(2, data);
