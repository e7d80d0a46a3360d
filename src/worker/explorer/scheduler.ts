// Shares one thread among jobs that may never end.
//
// A job runs until it finishes or `poll` throws `Interrupted` through it. Finished thunks survive that, so the next
// attempt mostly resumes; and since each attempt gets twice the time of the last, even a job that must start over
// finishes in the end. Urgent jobs and the others get half of the time each. Within each half, a job that has had no
// slice goes first, so a quick one never waits long. Of the slow ones the nth gets a share of 1/n: rows are often slow
// for one common reason, and with equal shares each of them would start on it and be interrupted, round after round.
import type { NumberedJob } from "../../shared/protocol/protocol.ts";

const URGENT_SLICE_MS = 80;
const SLICE_MS = 20;

export class Interrupted extends Error {}

interface Entry {
  job: NumberedJob;
  slicesUsed: number;
}

interface Turn {
  readonly entry: Entry;
  readonly deadline: number;
  overtaken: boolean;
}

/** A profile starts over when it is interrupted, so it gives way only to a new job. */
const isProfile = ({ question }: NumberedJob): boolean => "subject" in question && question.subject.kind === "profile";

export class Scheduler {
  private entries: Entry[] = [];
  /** A list that was on its way while a job finished still names that job. */
  private finished = new Set<number>();
  /** How much more time urgent jobs have had than the others. */
  private urgentLead = 0;
  private turn: Turn | undefined;

  constructor(private readonly now: () => number) {}

  get isIdle(): boolean {
    return this.entries.length === 0;
  }

  /** Replaces all jobs; they are in order of importance. May be called while one runs. */
  setJobs(jobs: readonly NumberedJob[]): void {
    const known = new Map(this.entries.map((entry) => [entry.job.id, entry]));
    this.finished = new Set(jobs.map(({ id }) => id).filter((id) => this.finished.has(id)));
    const open = jobs.filter(({ id }) => !this.finished.has(id));
    const arrived = open.filter((job) => job.urgent !== known.get(job.id)?.job.urgent);
    this.entries = open.map((job) => Object.assign(known.get(job.id) ?? { slicesUsed: 0 }, { job }));
    if (arrived.length > 0) this.urgentLead = 0;

    if (!this.turn) return;
    const { entry } = this.turn;
    const yields = arrived.some(
      (job) => job !== entry.job && (entry.slicesUsed > 0 || isProfile(entry.job) || (job.urgent && !entry.job.urgent)),
    );
    if (yields || !this.entries.includes(entry)) this.turn.overtaken = true;
  }

  /** Gives the most deserving job a turn. `run` must let `Interrupted` through. */
  runNext(run: (job: NumberedJob) => void): void {
    const entry = this.choose();
    if (!entry) return;
    const start = this.now();
    const slice = (entry.job.urgent ? URGENT_SLICE_MS : SLICE_MS) * 2 ** entry.slicesUsed;
    this.turn = { entry, deadline: start + slice, overtaken: false };
    try {
      run(entry.job);
      this.finished.add(entry.job.id);
      this.entries = this.entries.filter((other) => other !== entry);
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      if (this.now() >= start + slice) entry.slicesUsed++;
    } finally {
      this.turn = undefined;
    }
    const contested = this.entries.some(({ job }) => job.urgent !== entry.job.urgent);
    this.urgentLead = contested ? this.urgentLead + (entry.job.urgent ? 1 : -1) * (this.now() - start) : 0;
  }

  /** Called often from inside the running job. A job with no rival runs on; a tree's rivals are its own children. */
  poll(): void {
    if (!this.turn) return;
    const { entry, deadline, overtaken } = this.turn;
    const hasRival = !isProfile(entry.job) && (this.entries.length > 1 || entry.job.question.kind === "tree");
    if (overtaken || (hasRival && this.now() >= deadline)) throw new Interrupted();
  }

  private choose(): Entry | undefined {
    const due = this.entries.filter(({ job }) => job.urgent === this.urgentLead <= 0);
    const candidates = due.length > 0 ? due : this.entries;
    // The cursor's own value goes before the listings on the way to it, which are on screen already after a reload.
    const cursor = candidates.find(
      ({ job, slicesUsed }) => job.urgent && job.question.kind === "preview" && !slicesUsed,
    );
    if (cursor) return cursor;
    const costs = candidates.map(({ slicesUsed }, rank) => (slicesUsed === 0 ? 0 : 2 ** slicesUsed * (rank + 1)));
    return candidates[costs.indexOf(Math.min(...costs))];
  }
}
