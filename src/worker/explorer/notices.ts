// What the worker tells the UI unasked: traces and warnings, and which files it read. Both are sent in batches, so that
// a loop that traces cannot flood the UI thread.

import { type Bytes, decode } from "../../../evaluator/base/bytes.ts";
import type { Host, LogEntry } from "../../../evaluator/host/host.ts";
import { withoutColours } from "../../inspect/values/messages.ts";
import type { Notice } from "../../shared/protocol/protocol.ts";
import { readable } from "../../shared/text/escape.ts";

const FLUSH_MS = 100;
const MAX_LINES = 1000;
const MAX_LINE_BYTES = 4000;

export class Notices {
  private lines: Bytes[] = [];
  private readonly files = new Set<Bytes>();
  private flushedAt = 0;

  constructor(private readonly post: (notice: Notice) => void) {}

  readonly log = ({ text }: LogEntry): void => {
    if (this.lines.push(text) > 2 * MAX_LINES) this.lines = this.lines.slice(-MAX_LINES);
  };

  readonly notingReads = (host: Host): Host => {
    const noted = (path: Bytes): Bytes => {
      this.files.add(path);
      return path;
    };
    return {
      ...host,
      readFile: (path) => host.readFile(noted(path)),
      readDirectory: (path) => host.readDirectory(noted(path)),
      readLink: (path) => host.readLink(noted(path)),
      stat(path) {
        const info = host.stat(path);
        // Making a file that was looked for in vain changes the value too.
        if (info === null) noted(path);
        return info;
      },
    };
  };

  flushIfDue(): void {
    if (this.lines.length + this.files.size > 0 && performance.now() - this.flushedAt >= FLUSH_MS) this.flush();
  }

  flush(): void {
    this.flushedAt = performance.now();
    const lines = this.lines.splice(0).map((line) => withoutColours(readable(line.slice(0, MAX_LINE_BYTES))));
    if (lines.length > 0) this.post({ kind: "log", lines });
    if (this.files.size > 0) this.post({ kind: "read", files: [...this.files].map(decode) });
    this.files.clear();
  }
}
