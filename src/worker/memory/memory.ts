// One evaluation's remembered answers: it gives out those of earlier runs that still hold, and keeps the new ones with
// all that was read for them. Traces and warnings are said once, whether they are remembered first or evaluated.
import { hash } from "node:crypto";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Host, LogEntry } from "../../../evaluator/host/host.ts";
import { emptyLedger, isReading, type Line, merge } from "../../host/answers/ledger.ts";
import { LedgerFile } from "../../host/answers/ledger-file.ts";
import { NEEDS_PERMISSION } from "../../host/readings/questions.ts";
import { type Reading, UNREPEATABLE } from "../../host/readings/readings.ts";
import { type KeptSources, Recorder } from "../../host/readings/recorder.ts";
import { cacheFolder } from "../../runtime/folders.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { createEvaluator, type Hooks } from "../../target/evaluator.ts";
import { type OpenTarget, openTarget } from "../../target/open.ts";
import { Past } from "./past.ts";

export interface MemoryOptions {
  /** Equal for the runs that may share answers. Without it none is remembered. */
  readonly name?: string;
  /** Is told each reading that an answer may rest on, with the host that it was asked of. */
  onReading?(host: Host, reading: Reading): void;
  /** Is shown each fetcher before it is used. */
  onFetcher?(fetcher: Host["fetcher"]): void;
  readonly sources?: KeptSources;
}

/** An evaluation that says more than this is not remembered, since all of it would have to be said again. */
const MOST_LINE_BYTES = 4 << 20;
/** For fewer, writing the ledger costs more than reading them again. */
const WORTH_RESTAMPING = 20;

export class Memory {
  readonly past: Past;
  private readonly file: LedgerFile | undefined;
  private readonly recorder: Recorder;
  private readonly live = emptyLedger();
  private opened: { readonly target: OpenTarget; readonly host: Host } | undefined;
  /** Said since the last readings were taken, and so resting on those that are taken next. */
  private lines: Line[] = [];
  private lineBytes = 0;
  /** For each remembered line, how much more often it was recalled than evaluated. */
  private readonly ahead = new Map<Bytes, number>();
  private isKeeping: boolean;
  private wasRefused = false;
  private hasNews = false;

  constructor(
    readonly spec: TargetSpec,
    private readonly hooks: Hooks,
    private readonly options: MemoryOptions,
  ) {
    const { name, sources, onReading } = options;
    const folder = join(cacheFolder(), "answers");
    this.file = name === undefined ? undefined : new LedgerFile(folder, hash("sha256", name).slice(0, 32));
    this.isKeeping = name !== undefined;
    this.recorder = new Recorder(sources);
    this.past = new Past(this.file?.read() ?? emptyLedger(), {
      openHost: (log) => this.hostForChecks(log),
      hasRead: (reading) => this.isOpen && this.recorder.hasRead(reading),
      onConfirmed: onReading,
    });
    for (const event of this.past.ledger.events) if (!isReading(event)) this.ahead.set(event.text, 0);
  }

  /** The evaluation whose answers are kept. */
  get target(): OpenTarget {
    this.opened ??= this.open();
    return this.opened.target;
  }

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  /** Whether `save` has something to write. */
  get isUnsaved(): boolean {
    return this.hasNews || this.past.restamped >= WORTH_RESTAMPING;
  }

  /** Whether a line was recalled that the evaluation has not come to. */
  get isAhead(): boolean {
    return [...this.ahead.values()].some((count) => count > 0);
  }

  /**
   * An earlier run's answer, if all that it rests on is unchanged; its lines are then said again. `onDoubt` gets one
   * that is not known to hold, before any download is waited for.
   */
  recall<T>(key: string, mayDownload: boolean, onDoubt?: (answer: T) => void): { answer: T } | undefined {
    const kept = this.past.ledger.answers.get(key);
    if (kept === undefined) return undefined;
    let verdict = this.past.confirm(kept.upTo, false);
    if (verdict !== "holds") onDoubt?.(deserialize(kept.data));
    if (verdict === "unknown" && mayDownload) verdict = this.past.confirm(kept.upTo, true);
    if (verdict !== "holds") return undefined;
    for (const entry of this.past.tell(kept.upTo)) this.say(entry, 1);
    return { answer: deserialize(kept.data) };
  }

  /** Evaluates an answer and keeps it, unless it had to do without a download or a build. */
  keep<T>(key: string, compute: () => T, isLasting = (_: T): boolean => true): T {
    this.collect();
    this.wasRefused = false;
    const answer = compute();
    this.collect();
    if (this.isKeeping && !this.wasRefused && this.target.evaluator.settings.evalCache && isLasting(answer)) {
      if (!this.live.answers.has(key)) this.hasNews = true;
      this.live.answers.set(key, { upTo: this.live.events.length, data: serialize(answer) });
    }
    return answer;
  }

  /** Takes in what the evaluation has read and said since the last call. */
  collect(): void {
    const { opened, options, live } = this;
    if (opened === undefined) return;
    for (const reading of this.recorder.take()) {
      options.onReading?.(opened.host, reading);
      if (reading[2] === UNREPEATABLE) this.isKeeping = false;
      // That is no fact about the target: the evaluation unwinds as from a cancel, and asks again when it may.
      if (reading[2] === NEEDS_PERMISSION) this.wasRefused = true;
      else if (this.isKeeping) live.events.push(reading);
    }
    for (const line of this.lines.splice(0)) live.events.push(line);
  }

  save(): void {
    if (!this.isUnsaved) return;
    this.hasNews = false;
    this.past.restamped = 0;
    this.file?.write(merge(this.live, this.past.ledger, this.past.intact));
  }

  /** Stops every download and build. */
  abort(): void {
    this.past.abort();
    this.opened?.host.fetcher.abort();
  }

  private hostForChecks(log: Hooks["log"]): Host {
    const { host } = createEvaluator({ ...this.spec, useCache: false }, { log, poll: this.hooks.poll });
    this.options.onFetcher?.(host.fetcher);
    return host;
  }

  private open(): { target: OpenTarget; host: Host } {
    const isRecorded = this.isKeeping || this.options.onReading !== undefined;
    let real: Host | undefined;
    let evaluators: LogEntry | undefined;
    const wrapHost = (host: Host): Host => {
      real = host;
      const log = (entry: LogEntry): void => {
        evaluators = entry;
        host.log(entry);
      };
      return isRecorded ? { ...this.recorder.wrap(host), log } : host;
    };
    const log = (entry: LogEntry): void => this.hear(entry, entry.text !== evaluators?.text);
    const target = openTarget(this.spec, { ...this.hooks, log, wrapHost });
    this.options.onFetcher?.(target.evaluator.host.fetcher);
    return { target, host: real as Host };
  }

  private hear(entry: LogEntry, isHosts: boolean): void {
    this.lineBytes += entry.text.length;
    if (this.lineBytes > MOST_LINE_BYTES) this.isKeeping = false;
    if (this.isKeeping) this.lines.push({ kind: entry.kind, text: entry.text, isHosts });
    this.say(entry, -1);
  }

  /** `step` is 1 for a line that is recalled, and -1 for one that is evaluated. Whichever comes first is heard. */
  private say(entry: LogEntry, step: 1 | -1): void {
    const ahead = this.ahead.get(entry.text);
    if (ahead !== undefined || step > 0) this.ahead.set(entry.text, (ahead ?? 0) + step);
    if ((ahead ?? 0) * step >= 0) this.hooks.log(entry);
  }
}
