// One run of the crawlers: it hands out the planner's jobs, and enters what comes back into the index and its journal.
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Donor } from "../index/donor.ts";
import type { Entries } from "../index/entries.ts";
import type { Report } from "../index/findings.ts";
import type { Journal } from "../storage/journal.ts";
import { toJson } from "../storage/parts.ts";
import type { Stage } from "./accounts.ts";
import { CrawlerProcess, RootFailure } from "./crawler-process.ts";
import { Hosts } from "./hosts.ts";
import type { Assignment, Job, Outcome } from "./jobs.ts";
import { shareOfMachine } from "./machine.ts";
import { Planner } from "./planner.ts";

/** Crawlers that keep dying are not dying of one value. */
const MOST_CRASHES = 30;

interface CrawlListener {
  onChange(): void;
  onFetching(line: string | undefined): void;
  /** Where the user is. That host is crawled first. */
  near(): Selector;
}

/** An index that is being made. */
export interface Draft {
  readonly entries: Entries;
  /** Its record, in the journal's form. */
  readonly parts: string[];
  readonly donor?: Donor;
}

export class Crawl {
  /** Set once the root is listed. */
  planner: Planner | undefined;

  /** Each starts with its first job. */
  private readonly crawlers: CrawlerProcess[];
  private crashes = 0;

  constructor(
    assignment: Omit<Assignment, "spareBytes">,
    private readonly draft: Draft,
    private readonly journal: Journal,
    private readonly listener: CrawlListener,
  ) {
    const { crawlers, spareBytes } = shareOfMachine();
    const make = (): CrawlerProcess => new CrawlerProcess({ ...assignment, spareBytes }, listener.onFetching);
    this.crawlers = Array.from({ length: crawlers }, make);
  }

  /** Does all the work up to the stage `last`. No crawler starts unless there is a job for it. */
  async run(last: Stage): Promise<void> {
    try {
      const isOpened = this.draft.entries.folders.length === 0 && (await this.listRoot());
      const planner = new Planner(this.draft.entries, this.listener.near);
      this.planner = planner;
      const hosts = new Hosts<CrawlerProcess>((host) => planner.queuedIn(host));
      if (isOpened) hosts.admit(this.crawlers[0], planner.hostOf(this.draft.entries.folders[0]), false);
      const running = new Map<CrawlerProcess, Promise<unknown>>();
      for (;;) {
        for (const crawler of this.crawlers.filter((each) => !running.has(each))) {
          const job = planner.nextJob(last, (host, isJobStarted) => hosts.admit(crawler, host, isJobStarted));
          if (job.length > 0)
            running.set(
              crawler,
              this.work(crawler, planner, job).then(() => running.delete(crawler)),
            );
        }
        if (running.size > 0) await Promise.race(running.values());
        else if (planner.isDone(last)) return;
        // What is left lies in hosts whose crawlers wait for a later stage of their own.
        else for (const crawler of this.crawlers) hosts.leave(crawler);
      }
    } finally {
      await this.stop();
    }
  }

  /** Jobs that are running never finish. */
  async stop(): Promise<void> {
    await Promise.all(this.crawlers.map((crawler) => crawler.stop()));
  }

  /** Whether a crawler had to. */
  private async listRoot(): Promise<boolean> {
    const kept = this.draft.donor?.root;
    const outcome = kept ? undefined : await this.ask(this.crawlers[0], []);
    const root = kept ?? (outcome?.root && { ...outcome.root, part: outcome.part.id });
    if (!root) throw new RootFailure("error: evaluating the root took too much memory or time");
    this.journal.appendNote({ root });
    this.draft.entries.addRoot(root);
    this.enter([]);
    this.listener.onChange();
    return !kept;
  }

  private async work(crawler: CrawlerProcess, planner: Planner, job: Job): Promise<void> {
    const outcome = await this.ask(crawler, job);
    if (!outcome && ++this.crashes > MOST_CRASHES) throw new RootFailure("error: the indexer keeps crashing");
    if (!outcome && (job.length > 1 || job[0].places.length > 1)) {
      planner.split(job);
      return;
    }
    const found = outcome?.reports ?? [{ path: job[0].path, places: job[0].places, findings: [{ kind: "endless" }] }];
    this.enter(
      found.map((report) => ({ ...report, part: outcome?.part.id })),
      planner,
    );
    for (const [at, task] of job.entries()) planner.finish(task, found[at].places.length, outcome?.work[at] ?? 0);
    this.listener.onChange();
  }

  /** Adds the reports, and what the donor has below them. */
  private enter(found: readonly Report[], planner?: Planner): void {
    const { entries, donor } = this.draft;
    const reports = found.map((report) => {
      const kept = this.withoutKnownKeys(planner?.bounds.withoutCopies(report) ?? report);
      entries.add(kept);
      return kept;
    });
    const all = reports.concat(donor?.give(entries) ?? []).filter((report) => report.places.length > 0);
    if (all.length > 0) this.journal.appendNote({ reports: all });
  }

  private async ask(crawler: CrawlerProcess, job: Job): Promise<Outcome | undefined> {
    const outcome = await crawler.run(job);
    if (!outcome) return undefined;
    const json = toJson(outcome.part);
    this.draft.parts.push(json);
    this.journal.appendPart(json);
    return outcome;
  }

  private withoutKnownKeys(report: Report): Report {
    const findings = report.findings.map((finding) => {
      const { listing } = finding;
      if (!listing || !this.draft.entries.hasShape(listing.shape)) return finding;
      return { ...finding, listing: { ...listing, keys: undefined } };
    });
    return { ...report, findings };
  }
}
