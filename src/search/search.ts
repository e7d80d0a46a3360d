// One search below one root: it loads the index if that is current, builds what is missing, and answers queries from
// whatever it has. Nothing from the disk is ever shown before its sources have been checked.

import { KINDS } from "../shared/search/kinds.ts";
import { describeProgress } from "../shared/search/progress.ts";
import type { Hit, Progress, SearchRoot } from "../shared/search/types.ts";
import { Entries } from "./index/entries.ts";
import { fromSnapshot, toSnapshot } from "./index/snapshot.ts";
import { Crawl } from "./plan/crawl.ts";
import { RootFailure } from "./plan/crawler-process.ts";
import { Stage } from "./plan/planner.ts";
import { toHit } from "./ranking/hits.ts";
import { parseQuery } from "./ranking/query.ts";
import { Ranker } from "./ranking/ranker.ts";
import { Check } from "./storage/check.ts";
import type { Journal, Note } from "./storage/journal.ts";
import { journalOf, pruneIndexes } from "./storage/location.ts";

interface SearchOptions {
  /** Stops once the names are known, and matches no descriptions. */
  readonly namesOnly?: boolean;
  readonly showTrace?: boolean;
  /** The root's attribute names, to search until the index has them. */
  readonly knownNames?: readonly string[];
  /** What will be asked first, if that is known. */
  readonly firstQuery?: string;
  /** The index or the progress has changed. */
  onChange(): void;
}

interface Loaded {
  readonly entries: Entries;
  readonly readings: readonly string[];
  readonly isComplete: boolean;
}

/** Queries about the known names wait no longer than this for an index that is being loaded. */
const LONGEST_PAUSE_MS = 15;
/** Sources that change during every build will not stop. */
const MOST_BUILDS = 3;

export class Search {
  /** Whether the crawl left something out for its size or depth. */
  isCutShort = false;

  /** What queries are answered from. */
  entries = new Entries();

  private ranker: Ranker;
  private crawl: Crawl | undefined;
  private fetching: string | undefined;
  private fraction = 0;
  private isDone = false;

  constructor(
    private readonly root: SearchRoot,
    private readonly options: SearchOptions,
  ) {
    this.entries.addRoot({
      terrain: "data",
      isMarked: true,
      shape: "",
      base: root.base,
      keys: options.knownNames ?? [],
    });
    this.ranker = new Ranker(this.entries, false);
  }

  get progress(): Progress {
    const planner = this.crawl?.planner;
    this.fraction = this.isDone ? 1 : Math.max(this.fraction, planner?.fractionDone(this.lastStage) ?? 0);
    const working = planner ? (planner.hasNamesLeft ? "names" : "descriptions") : "opening";
    return describeProgress(this.isDone ? "done" : working, this.fraction, this.entries.count, this.fetching);
  }

  /** How many values were passed over because they need a download or a build. */
  get blocked(): number {
    const blocked = KINDS.indexOf("blocked");
    return this.entries.columns.kind.filter((kind) => kind === blocked).length;
  }

  hits(query: string, limit: number): Hit[] {
    const words = parseQuery(query);
    return this.ranker.rank(query, limit).map((ranked) => toHit(this.entries, ranked, words));
  }

  /** Resolves when the index is whole. Rejects with a `RootFailure` if the root cannot be searched. */
  async complete(): Promise<void> {
    const journal = journalOf(this.root);
    try {
      let loaded = await this.load(journal);
      for (let builds = 1; !loaded?.isComplete && !(await this.build(journal, loaded)); builds++) {
        if (builds === MOST_BUILDS) throw new RootFailure("error: the sources keep changing while they are indexed");
        loaded = undefined;
      }
    } finally {
      journal.close();
    }
    this.isDone = true;
    this.options.onChange();
  }

  /** Ends the crawlers. `complete` then never settles, so this is for just before the thread ends. */
  async stop(): Promise<void> {
    await this.crawl?.stop();
  }

  private get lastStage(): Stage {
    return this.options.namesOnly ? Stage.Names : Stage.Retries;
  }

  private readonly onFetching = (line: string | undefined): void => {
    this.fetching = line;
    this.options.onChange();
  };

  private show(entries: Entries, ranker?: Ranker): void {
    if (entries !== this.entries && entries.folders.length > 0) {
      this.entries = entries;
      this.ranker = ranker ?? new Ranker(entries, !this.options.namesOnly);
    }
    this.options.onChange();
  }

  private async load(journal: Journal): Promise<Loaded | undefined> {
    const check = new Check(this.root.spec, this.onFetching);
    const saved = journal.read();
    if (!saved) {
      check.abandon();
      return undefined;
    }
    const verdict = check.areCurrent({ readings: saved.readings, isJustBuilt: false });
    let entries = new Entries();
    let end: { readonly isCutShort: boolean } | undefined;
    let breathed = performance.now();
    for (const line of saved.notes) {
      const note: Note = JSON.parse(line.toString("latin1"));
      if ("root" in note) entries.addRoot(note.root);
      else if ("reports" in note) for (const report of note.reports) entries.add(report);
      else [entries, end] = [fromSnapshot(note.snapshot), note];
      if (performance.now() - breathed < LONGEST_PAUSE_MS) continue;
      await new Promise(setImmediate);
      breathed = performance.now();
    }
    // The check takes longer than the loading, and a ranker keeps the matches of its last query.
    const ranker = new Ranker(entries, !this.options.namesOnly);
    ranker.rank(this.options.firstQuery ?? "", 1);
    if (!(await verdict)) return undefined;
    this.isCutShort = end?.isCutShort === true;
    this.show(entries, ranker);
    return { entries, readings: saved.readings, isComplete: end !== undefined };
  }

  /** False if the sources changed meanwhile. */
  private async build(journal: Journal, loaded: Loaded | undefined): Promise<boolean> {
    if (loaded) journal.resume();
    else journal.restart();
    pruneIndexes();
    const entries = loaded?.entries ?? new Entries();
    const assignment = { root: this.root, showTrace: this.options.showTrace === true };
    const crawl = new Crawl(assignment, entries, journal, {
      onChange: () => this.show(entries),
      onFetching: this.onFetching,
    });
    this.crawl = crawl;
    this.fraction = 0;
    await crawl.run(this.lastStage);
    const readings = [...(loaded?.readings ?? []), ...crawl.readings];
    if (crawl.readings.length > 0) {
      const check = new Check(this.root.spec, this.onFetching);
      if (!(await check.areCurrent({ readings, isJustBuilt: true }))) return false;
    }
    this.isCutShort = crawl.planner?.bounds.wereReached === true;
    if (!this.options.namesOnly)
      journal.finish(readings, { snapshot: toSnapshot(entries), isCutShort: this.isCutShort });
    return true;
  }
}
