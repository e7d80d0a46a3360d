// One run of the crawlers: it hands out the planner's jobs, and enters what comes back into the index and its journal.
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Donor } from "../index/donor.ts";
import type { Entries } from "../index/entries.ts";
import type { Report } from "../index/findings.ts";
import type { Journal } from "../storage/journal.ts";
import { toJson } from "../storage/parts.ts";
import { Stage } from "./accounts.ts";
import { type CrawlerProcess, RootFailure } from "./crawler-process.ts";
import { Hosts } from "./hosts.ts";
import type { Job, Outcome } from "./jobs.ts";
import { Planner } from "./planner.ts";

/** Crawlers that keep dying are not dying of one value. */
const MOST_CRASHES = 30;

interface CrawlListener {
  onChange(): void;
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

  private crashes = 0;

  constructor(
    private readonly crawlers: readonly CrawlerProcess[],
    private readonly draft: Draft,
    private readonly journal: Journal,
    private readonly listener: CrawlListener,
  ) {}

  /** Does all the work up to the stage `last`. It starts no crawler that it has no job for, and stops none. */
  async run(last: Stage): Promise<void> {
    const isOpened = this.draft.entries.folders.length === 0 && (await this.listRoot());
    const planner = new Planner(this.draft.entries, this.listener.near);
    this.planner = planner;
    const hosts = new Hosts<CrawlerProcess>((host) => planner.queuedIn(host));
    if (isOpened) hosts.admit(this.crawlers[0], planner.hostOf(this.draft.entries.folders[0]), false);
    const running = new Map<CrawlerProcess, Promise<unknown>>();
    const arrived: [Job, Outcome | undefined][] = [];
    const handOut = (jobFor: (crawler: CrawlerProcess) => Job): void => {
      for (const crawler of this.crawlers.filter((each) => !running.has(each))) {
        const job = jobFor(crawler);
        if (job.length === 0) continue;
        const done = crawler.run(job).then((outcome) => arrived.push([job, outcome]));
        running.set(
          crawler,
          done.then(() => running.delete(crawler)),
        );
      }
    };
    for (;;) {
      // A crawler with more to do in its own host need not wait while its findings are entered.
      handOut((crawler) => planner.nextJob(Stage.Names, (host) => hosts.isHome(crawler, host)));
      for (const [job, outcome] of arrived.splice(0)) this.settle(planner, job, outcome);
      handOut((crawler) => planner.nextJob(last, (host, isJobStarted) => hosts.admit(crawler, host, isJobStarted)));
      if (running.size > 0) await Promise.race(running.values());
      else if (planner.isDone(last)) return;
      // What is left lies in hosts whose crawlers wait for a later stage of their own.
      else for (const crawler of this.crawlers) hosts.leave(crawler);
    }
  }

  /** Whether a crawler had to. */
  private async listRoot(): Promise<boolean> {
    const kept = this.draft.donor?.root;
    const outcome = kept ? undefined : await this.crawlers[0].run([]);
    if (outcome) this.record(outcome);
    const root = kept ?? (outcome?.root && { ...outcome.root, part: outcome.part.id });
    if (!root) throw new RootFailure("error: evaluating the root took too much memory or time");
    this.journal.appendNote({ root });
    this.draft.entries.addRoot(root);
    this.enter([]);
    this.listener.onChange();
    return !kept;
  }

  /** There is no outcome if the crawler died. */
  private settle(planner: Planner, job: Job, outcome: Outcome | undefined): void {
    if (outcome) this.record(outcome);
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

  private record({ part }: Outcome): void {
    const json = toJson(part);
    this.draft.parts.push(json);
    this.journal.appendPart(json);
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
