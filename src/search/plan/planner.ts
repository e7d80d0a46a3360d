// Decides what the crawlers describe next. The plan is worked out from the index alone, so a resumed build needs no
// other state. Names come first: everything outside large package sets, and in those the attributes that are named
// like sets. Then comes the rest, the best-standing folders first, and last a second try for what was slow.

import type { Kind } from "../../shared/search/kinds.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Entries, Folder } from "../index/entries.ts";
import { type Key, NO_PART, Trait } from "../index/findings.ts";
import { type Account, type Batch, openAccount, Stage, sliceFor } from "./accounts.ts";
import { Bounds, startsPackages } from "./bounds.ts";
import type { Job, Task } from "./jobs.ts";

/** Whether the job that is being made may have work in a module system, or outside all of them. */
type Admission = (host: Folder | undefined, isJobStarted: boolean) => boolean;

const JOB_SIZE = 400;
const SCOUT_WEIGHT = 50;
/** How nixpkgs names its sets. This only sets the order: every attribute is looked at in the end. */
const SET_LIKE = /^lib$|^libsFor|Packages(_\w+)?$|[a-z](Plugins|Extensions|Tools|Platform|Scripts|Dicts)$/;

const MOST_FAILED_RETRIES = 2;
const ALLOWANCE_PER_CHILD = 0.5;
/** This many quick children make up for a slow one. */
const QUICK_PER_SLOW = 20;
const UNMARKED_CHANCE = 1 / 8;
const PRIORITIES = 1000;

/** One digit, as in `python3Packages`, is part of the name. */
const versionLength = (key: Key): number => Math.max(String(key).replace(/\D/g, "").length, 1);

export class Planner {
  readonly bounds: Bounds;

  /** By stage, and then by the folder's cost. Each queue is read from its end. */
  private readonly queues: Batch[][] = [];
  private readonly accounts: Account[] = [];
  private readonly byShape = new Map<string, Batch[]>();
  private readonly running = new Map<Task, Batch>();
  /** For each stage, the children that are queued or running. */
  private readonly waiting = [0, 0, 0];
  /** The same, weighted by the chance that they will be described. */
  private readonly expected = [0, 0, 0];
  private settled = 0;
  private failedRetries = 0;

  constructor(
    private readonly entries: Entries,
    private readonly near: () => Selector,
  ) {
    this.bounds = new Bounds(entries);
    this.planNewFolders();
  }

  get hasNamesLeft(): boolean {
    return this.waiting[Stage.Names] > 0;
  }

  isDone(last: Stage): boolean {
    return this.waiting.slice(0, last + 1).every((count) => count === 0);
  }

  hostOf(folder: Folder): Folder | undefined {
    return this.accounts[folder.id].host;
  }

  queuedIn(host: Folder): number {
    return this.accounts[host.id].queued;
  }

  /** How much of the work that is known so far, up to the stage `last`, is done. */
  fractionDone(last: Stage): number {
    const left = this.expected.slice(0, last + 1).reduce((a, b) => a + b);
    return this.settled / Math.max(this.settled + left, 1);
  }

  /** Empty when nothing that is admitted is queued, up to the stage `last`. */
  nextJob(last: Stage, admits: Admission): Job {
    const tasks: Task[] = [];
    let room = JOB_SIZE;
    let stage = last;
    for (let priority = 0; priority < (stage + 1) * PRIORITIES && room > 0; priority++) {
      const queue = this.queues[priority] ?? [];
      for (let at = queue.length - 1; at >= 0 && room > 0; at--) {
        const batch = queue[at];
        if (batch.places.length > 0 && !admits(this.hostOf(batch.folder), tasks.length > 0)) continue;
        if (batch.weight === JOB_SIZE && tasks.length > 0) return tasks;
        const count = Math.ceil(room / batch.weight);
        const task = this.take(batch, count);
        if (batch.places.length === 0) queue.splice(at, 1);
        if (!task) continue;
        stage = batch.stage;
        room -= task.places.length * batch.weight;
        tasks.push(task, ...this.twinsOf(batch).flatMap((twin) => this.take(twin, count) ?? []));
      }
    }
    return tasks;
  }

  /** Call once the index has the findings for the task's first `count` children. The others wait again. */
  finish(task: Task, count: number, work: number): void {
    const batch = this.release(task);
    const { folder, stage } = batch;
    const account = this.accounts[folder.id];
    this.settled += count;
    account.allowance += count * ALLOWANCE_PER_CHILD - work;
    const slow = this.having(folder, task.places.slice(0, count), "slow", "endless");
    account.slow = Math.max(account.slow + slow.length - count / QUICK_PER_SLOW, 0);
    if (stage === Stage.Retries) this.failedRetries += slow.length;
    else this.enqueue(folder, Stage.Retries, this.having(folder, slow, "slow"), JOB_SIZE);
    const left = task.places.slice(count);
    if (batch.places.length === 0) this.enqueue(folder, stage, left, batch.weight);
    else {
      batch.places.push(...left.reverse());
      this.count(batch, left.length);
    }
    this.planNewFolders();
  }

  /** Puts back the children of a job that crashed its crawler, each to be a job of its own. */
  split(job: Job): void {
    for (const task of job) {
      const { folder, stage } = this.release(task);
      this.enqueue(folder, stage, task.places, JOB_SIZE);
    }
  }

  private count({ folder, stage }: Batch, change: number): void {
    this.waiting[stage] += change;
    this.queue(folder, change);
    this.expected[stage] += folder.isMarked ? change : change * UNMARKED_CHANCE;
  }

  private queue(folder: Folder, change: number): void {
    const host = this.hostOf(folder);
    if (host) this.accounts[host.id].queued += change;
  }

  private release(task: Task): Batch {
    const batch = this.running.get(task) as Batch;
    this.queue(batch.folder, task.places.length);
    this.running.delete(task);
    this.count(batch, -task.places.length);
    return batch;
  }

  private having({ first }: Folder, places: readonly number[], ...kinds: Kind[]): number[] {
    const { entries } = this;
    return places.filter(
      (place) => kinds.includes(entries.kindOf(first + place)) && !entries.has(first + place, Trait.PassedOver),
    );
  }

  private planNewFolders(): void {
    const { entries, accounts } = this;
    for (const folder of entries.folders.slice(accounts.length)) {
      accounts.push(openAccount(entries, folder, folder.parent && accounts[folder.parent.id], this.near()));
      this.plan(folder);
    }
  }

  private plan(folder: Folder): void {
    const { keys } = folder;
    const all = [...keys.keys()];
    const places = this.having(folder, all, "unknown");
    const slow = this.having(folder, all, "slow");
    this.settled += all.length - places.length - slow.length;
    // An earlier run has chosen it, and its choice between the versions of a set stands.
    if (folder.terrain === "packages" && all.some((place) => this.entries.kindOf(folder.first + place) !== "unknown")) {
      this.accounts[folder.id].wish = "wanted";
      this.bounds.own(folder);
    }
    this.enqueue(folder, Stage.Retries, slow, JOB_SIZE);
    if (!this.accounts[folder.id].isInLargeSet) {
      this.enqueue(folder, Stage.Names, places, 1);
      return;
    }
    const isScout = (place: number): boolean => startsPackages(folder) && SET_LIKE.test(String(keys[place]));
    const scouts = places.filter(isScout).sort((a, b) => versionLength(keys[a]) - versionLength(keys[b]));
    this.enqueue(folder, Stage.Names, scouts, SCOUT_WEIGHT);
    const rest = places.filter((place) => !isScout(place));
    const batch = this.enqueue(folder, Stage.Descriptions, rest, 1);
    if (batch && folder.isMarked) this.byShape.set(folder.shape, [...(this.byShape.get(folder.shape) ?? []), batch]);
  }

  private enqueue(folder: Folder, stage: Stage, places: readonly number[], weight: number): Batch | undefined {
    if (places.length === 0) return undefined;
    const batch = { folder, stage, places: places.toReversed(), weight };
    const priority = stage * PRIORITIES + Math.min(Math.round(this.accounts[folder.id].cost), PRIORITIES - 1);
    this.queues[priority] ??= [];
    this.queues[priority].push(batch);
    this.count(batch, places.length);
    return batch;
  }

  /** Sets with the same names are described side by side: they import the same files, and often are the same values. */
  private twinsOf(batch: Batch): Batch[] {
    if (batch.stage !== Stage.Descriptions || batch.weight !== 1) return [];
    return (this.byShape.get(batch.folder.shape) ?? []).filter((twin) => twin !== batch);
  }

  /** The choice holds for as long as the folder's own finding does, so that a rebuild does not make it again. */
  private passOver(batch: Batch, isTooMuch: boolean): void {
    const { folder, places } = batch;
    const { traits, part } = this.entries.columns;
    for (const place of places) {
      traits[folder.first + place] |= Trait.PassedOver;
      if (batch.stage !== Stage.Retries) part[folder.first + place] = part[folder.entry] ?? folder.part ?? NO_PART;
    }
    if (isTooMuch) traits[folder.first + places[0]] |= Trait.LeftOut;
    this.count(batch, -places.splice(0).length);
  }

  /** Gives the whole batch up if it is not worth describing. */
  private take(batch: Batch, count: number): Task | undefined {
    const { folder, stage } = batch;
    if (batch.places.length === 0) return undefined;
    const account = this.accounts[folder.id];
    account.wish ??= this.bounds.wants(folder);
    const isRetry = stage === Stage.Retries;
    const isWorthIt =
      account.wish === "wanted" && account.allowance > 0 && !(isRetry && this.failedRetries >= MOST_FAILED_RETRIES);
    if (!isWorthIt || !this.bounds.allows(folder, Math.min(count, batch.places.length))) {
      this.passOver(batch, isWorthIt || account.wish === "too much");
      return undefined;
    }
    const places = batch.places.splice(-count).reverse();
    const task: Task = {
      path: folder.path,
      places,
      keys: places.map((place) => folder.keys[place]),
      sliceMs: sliceFor(batch, account),
      isLastTry: isRetry || !folder.isMarked,
      allowance: account.allowance,
    };
    this.running.set(task, batch);
    this.queue(folder, -places.length);
    return task;
  }
}
