// The answers of earlier runs, and how far what they rest on has been found unchanged.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Host, LogEntry } from "../../../evaluator/host/host.ts";
import { isReading, type Ledger } from "../../host/answers/ledger.ts";
import { type Reading, recheck } from "../../host/readings/readings.ts";

export type Verdict = "holds" | "changed" | "unknown";

export interface Present {
  /** Makes a host that is no evaluation's, so that asking it leaves no trace on one. */
  openHost(log: (entry: LogEntry) => void): Host;
  /** Whether the running evaluation saw the same. It keeps to its view of the files, so there is nothing to check. */
  hasRead(reading: Reading): boolean;
  onConfirmed?(host: Host, reading: Reading): void;
}

export class Past {
  /** The events before this place hold. */
  private confirmed = 0;
  /** The events before this place were not found to have changed. */
  intact: number;
  /** How many files were read only to find them the same. Writing the ledger again spares the next run that. */
  restamped = 0;
  /** What the answers that were given out rest on. */
  toldUpTo = 0;
  private readonly told = new Set<Bytes>();
  private host: Host | undefined;
  private readonly hostSaid = new Map<Bytes, LogEntry>();

  constructor(
    readonly ledger: Ledger,
    private readonly present: Present,
  ) {
    this.intact = ledger.events.length;
  }

  /** In the order of the evaluation, so that nothing is fetched which an evaluation would no longer ask for. */
  confirm(upTo: number, mayDownload: boolean): Verdict {
    const { events } = this.ledger;
    if (upTo > this.intact) return "changed";
    this.host ??= this.present.openHost((entry) => this.hostSaid.set(entry.text, entry));
    for (; this.confirmed < upTo; this.confirmed++) {
      const event = events[this.confirmed];
      if (!isReading(event) || this.present.hasRead(event)) continue;
      const now = recheck(this.host, event, mayDownload);
      if (now === "changed") this.intact = this.confirmed;
      if (typeof now === "string") return now;
      if (now !== event) this.restamped++;
      events[this.confirmed] = now;
      this.present.onConfirmed?.(this.host, now);
    }
    return "holds";
  }

  /** Takes back all that was confirmed. The next host is a new one, which asks git and the fetcher afresh. */
  doubt(): void {
    this.confirmed = 0;
    this.host = undefined;
  }

  /** The lines among the first `upTo` events, which are confirmed, that no earlier call gave. */
  tell(upTo: number): LogEntry[] {
    const lines = this.ledger.events
      .slice(this.toldUpTo, upTo)
      .flatMap((event) => (isReading(event) || (event.isHosts && !this.hostSaid.has(event.text)) ? [] : [event]));
    this.toldUpTo = Math.max(this.toldUpTo, upTo);
    for (const { text } of lines) this.told.add(text);
    const news = [...this.hostSaid.values()].filter(({ text }) => !this.told.has(text));
    for (const { text } of news) this.told.add(text);
    return [...lines, ...news].map(({ kind, text }) => ({ kind, text }));
  }

  abort(): void {
    this.host?.fetcher.abort();
  }
}
