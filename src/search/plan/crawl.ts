// One run of the crawlers: it hands out the planner's jobs, and enters what comes back into the index and its journal.
import { availableParallelism } from "node:os";
import type { Entries } from "../index/entries.ts";
import type { Report } from "../index/findings.ts";
import type { Journal } from "../storage/journal.ts";
import { CrawlerProcess, RootFailure } from "./crawler-process.ts";
import type { Assignment, Job, Outcome } from "./jobs.ts";
import { Planner, type Stage } from "./planner.ts";

/** More would not fit the bound on memory. */
const CRAWLERS = Math.min(availableParallelism(), 2);
/** Crawlers that keep dying are not dying of one value. */
const MOST_CRASHES = 30;

interface CrawlListener {
  onChange(): void;
  onFetching(line: string | undefined): void;
}

export class Crawl {
  /** Set once the root is listed. */
  planner: Planner | undefined;
  /** What the crawlers read, in the journal's form. */
  readonly readings: string[] = [];

  private readonly seenReadings = new Set<string>();
  private readonly crawlers = new Set<CrawlerProcess>();
  private idle: CrawlerProcess[] = [];
  private crashes = 0;

  constructor(
    private readonly assignment: Assignment,
    private readonly entries: Entries,
    private readonly journal: Journal,
    private readonly listener: CrawlListener,
  ) {}

  /** Does all the work up to the stage `last`. No crawler starts unless there is a job for it. */
  async run(last: Stage): Promise<void> {
    try {
      if (this.entries.folders.length === 0) await this.listRoot();
      const planner = new Planner(this.entries);
      this.planner = planner;
      const running = new Set<Promise<unknown>>();
      for (;;) {
        const job = running.size < CRAWLERS ? planner.nextJob(last) : [];
        if (job.length > 0) {
          const work: Promise<unknown> = this.work(planner, job).then(() => running.delete(work));
          running.add(work);
        } else if (running.size > 0) await Promise.race(running);
        else return;
      }
    } finally {
      await this.stop();
    }
  }

  /** Jobs that are running never finish. */
  async stop(): Promise<void> {
    await Promise.all([...this.crawlers].map((crawler) => crawler.stop()));
  }

  private async listRoot(): Promise<void> {
    const root = (await this.ask([]))?.root;
    if (!root) throw new RootFailure("error: evaluating the root took too much memory or time");
    this.journal.appendNote({ root });
    this.entries.addRoot(root);
    this.listener.onChange();
  }

  private async work(planner: Planner, job: Job): Promise<void> {
    const outcome = await this.ask(job);
    if (!outcome && ++this.crashes > MOST_CRASHES) throw new RootFailure("error: the indexer keeps crashing");
    if (!outcome && (job.length > 1 || job[0].places.length > 1)) {
      planner.split(job);
      return;
    }
    const found = outcome?.reports ?? [{ path: job[0].path, places: job[0].places, findings: [{ kind: "endless" }] }];
    const reports = found.map((report) => {
      const kept = this.withoutKnownKeys(planner.bounds.withoutCopies(report));
      this.entries.add(kept);
      return kept;
    });
    this.journal.appendNote({ reports: reports.filter((report) => report.places.length > 0) });
    for (const [at, task] of job.entries()) planner.finish(task, reports[at].places.length, outcome?.work[at] ?? 0);
    this.listener.onChange();
  }

  private async ask(job: Job): Promise<Outcome | undefined> {
    this.idle = this.idle.filter(({ isAlive }) => isAlive);
    const crawler = this.idle.pop() ?? new CrawlerProcess(this.assignment, this.listener.onFetching);
    this.crawlers.add(crawler);
    const outcome = await crawler.run(job);
    if (!outcome) return undefined;
    this.keepReadings(outcome);
    this.idle.push(crawler);
    return outcome;
  }

  private keepReadings({ readings }: Outcome): void {
    const fresh = readings.filter(([question, subject, answer]) => {
      const { size } = this.seenReadings;
      return this.seenReadings.add(`${question} ${answer} ${subject}`).size > size;
    });
    this.readings.push(this.journal.appendReadings(fresh));
  }

  private withoutKnownKeys(report: Report): Report {
    const findings = report.findings.map((finding) => {
      const { listing } = finding;
      if (!listing || !this.entries.hasShape(listing.shape)) return finding;
      return { ...finding, listing: { ...listing, keys: undefined } };
    });
    return { ...report, findings };
  }
}
