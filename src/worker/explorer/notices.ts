// What the worker tells the UI unasked: traces and warnings, and which files it read. Both are sent in batches, so that
// a loop that traces cannot flood the UI thread.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Host, LogEntry } from "../../../evaluator/host/host.ts";
import { pathsOf } from "../../host/readings/paths.ts";
import type { Reading } from "../../host/readings/readings.ts";
import { withoutColours } from "../../inspect/values/messages.ts";
import type { Notice } from "../../shared/protocol/protocol.ts";
import { readable } from "../../shared/text/escape.ts";

const FLUSH_MS = 100;
const MAX_LINES = 1000;
const MAX_LINE_BYTES = 4000;

export class Notices {
  private lines: Bytes[] = [];
  private readonly readings: [Host, Reading][] = [];
  private flushedAt = 0;
  private isFlushing = false;

  /** `gather` has the readings that are still with the recorder handed to `noteReading`. */
  constructor(
    private readonly post: (notice: Notice) => void,
    private readonly gather: () => void,
  ) {}

  readonly log = ({ text }: LogEntry): void => {
    if (this.lines.push(text) > 2 * MAX_LINES) this.lines = this.lines.slice(-MAX_LINES);
  };

  readonly noteReading = (host: Host, reading: Reading): void => void this.readings.push([host, reading]);

  flushIfDue(): void {
    if (performance.now() - this.flushedAt >= FLUSH_MS) this.flush();
  }

  /** Finding the files of a hashed tree polls, so this may be entered again, or be cancelled. */
  flush(): void {
    if (this.isFlushing) return;
    this.isFlushing = true;
    this.flushedAt = performance.now();
    const lines = this.lines.splice(0).map((line) => withoutColours(readable(line.slice(0, MAX_LINE_BYTES))));
    if (lines.length > 0) this.post({ kind: "log", lines });
    try {
      this.gather();
      const files = this.readings.flatMap(([host, reading]) => pathsOf(host, reading));
      this.readings.length = 0;
      if (files.length > 0) this.post({ kind: "read", files });
    } finally {
      this.isFlushing = false;
    }
  }
}
