// One search below one root: it loads the index, has its sources checked, builds what is missing or has changed, and
// answers queries from whatever it has. Nothing from the disk is ever shown before its sources have been checked.

import { describeProgress } from "../shared/search/progress.ts";
import { parseQuery } from "../shared/search/query.ts";
import type { Hit, Progress, SearchRoot } from "../shared/search/types.ts";
import { ROOT, type Selector, selectorKey } from "../shared/selectors/selector.ts";
import { Donor } from "./index/donor.ts";
import { Entries } from "./index/entries.ts";
import { countFailedHosts } from "./index/omissions.ts";
import { type Snapshot, toSnapshot } from "./index/snapshot.ts";
import { Stage } from "./plan/accounts.ts";
import { Crawl, type Draft } from "./plan/crawl.ts";
import { type CrawlerProcess, makeCrawlers, RootFailure } from "./plan/crawler-process.ts";
import { toHit } from "./ranking/hits.ts";
import { mayStandIn } from "./ranking/meanwhile.ts";
import { Ranker } from "./ranking/ranker.ts";
import { Check } from "./storage/check.ts";
import type { Journal } from "./storage/journal.ts";
import { journalOf, pruneIndexes } from "./storage/location.ts";
import { INHERITED, idsOf, partsInUse, type Verdict } from "./storage/parts.ts";
import { replay } from "./storage/replay.ts";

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

/** Sources that change during every build will not stop. */
const MOST_BUILDS = 3;
/** A rebuild that is interrupted sooner loses less than the old index is worth to the next one. */
const KEEP_OLD_MS = 15_000;

export class Search {
  /** What queries are answered from. */
  entries = new Entries();
  /** Where the user is. */
  near: Selector = ROOT;

  private ranker: Ranker;
  /** While the index is rebuilt. */
  private meanwhile: { readonly donor: Donor; readonly ranker: Ranker; readonly fresh: Entries } | undefined;
  private crawl: Crawl | undefined;
  private crawlers: readonly CrawlerProcess[] = [];
  /** Settles when the crawlers that were stopped have ended. */
  private ended: Promise<unknown> | undefined;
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

  hits(query: string, limit: number): Hit[] {
    const { terms } = parseQuery(query);
    const hits = this.ranker
      .rank(query, limit, this.near)
      .map((ranked) => ({ ...ranked, hit: toHit(this.entries, ranked, terms) }));
    if (!this.meanwhile || query.trim() === "") return hits.map(({ hit }) => hit);
    const { donor, ranker, fresh } = this.meanwhile;
    const old = ranker
      .rank(query, limit, this.near)
      .filter((ranked) => mayStandIn(donor, fresh, ranked))
      .map((ranked) => ({
        ...ranked,
        hit: { ...toHit(donor.old, ranked, terms), isStale: !donor.stands(ranked.entry) },
      }));
    // Where both have a hit, the new index has only its name.
    const merged = new Map([...hits, ...old].map((each) => [selectorKey(each.hit.selector), each]));
    return [...merged.values()]
      .sort((a, b) => b.score - a.score)
      .slice(0, limit)
      .map(({ hit }) => hit);
  }

  /** Resolves when the index is whole. Rejects with a `RootFailure` if the root cannot be searched. */
  async complete(): Promise<void> {
    const journal = journalOf(this.root);
    try {
      let draft = await this.load(journal);
      for (let builds = 0; draft; builds++) {
        if (builds === MOST_BUILDS) throw new RootFailure("error: the sources keep changing while they are indexed");
        draft = await this.build(journal, draft);
      }
    } finally {
      this.meanwhile = undefined;
      journal.close();
      await this.stop();
    }
    this.isDone = true;
    this.options.onChange();
  }

  /** Ends the crawlers. `complete` then never settles, so this is for just before the thread ends. */
  async stop(): Promise<void> {
    this.ended = Promise.all([this.ended, ...this.crawlers.map((crawler) => crawler.stop())]);
    this.crawlers = [];
    await this.ended;
  }

  private hire(): readonly CrawlerProcess[] {
    const assignment = { root: this.root, showTrace: this.options.showTrace === true };
    if (this.crawlers.length === 0) this.crawlers = makeCrawlers(assignment, this.onFetching);
    return this.crawlers;
  }

  private get lastStage(): Stage {
    return this.options.namesOnly ? Stage.Names : Stage.Retries;
  }

  private readonly onFetching = (line: string | undefined): void => {
    this.fetching = line;
    this.options.onChange();
  };

  private rankerOf(entries: Entries): Ranker {
    return entries === this.entries ? this.ranker : new Ranker(entries, !this.options.namesOnly);
  }

  private show(entries: Entries, ranker = this.rankerOf(entries)): void {
    if (entries.folders.length > 0) [this.entries, this.ranker] = [entries, ranker];
    this.options.onChange();
  }

  /** What there is to go on with. Undefined if the index is complete and current. */
  private async load(journal: Journal): Promise<Draft | undefined> {
    const check = new Check(this.root.spec, this.onFetching);
    const saved = journal.read();
    if (!saved) {
      check.abandon();
      return this.afresh(journal);
    }
    // The first change is found long before the last is, and the root takes longer still to open.
    const judged = check.judge({ parts: saved.parts, isJustBuilt: false }, () => this.hire()[0].open());
    const { entries, isComplete } = await replay(saved.notes);
    // The check takes longer than the loading, and a ranker keeps the matches of its last query.
    const ranker = this.rankerOf(entries);
    ranker.rank(this.options.firstQuery ?? "", 1);
    const verdict = await judged;
    const draft = { entries, parts: saved.parts };
    if (!verdict) return this.afresh(journal);
    if (verdict.spoiled.length > 0) return this.redraft(journal, draft, verdict, ranker);
    this.show(entries, ranker);
    if (isComplete) return undefined;
    journal.resume();
    return draft;
  }

  private afresh(journal: Journal): Draft {
    journal.replace([]);
    return { entries: new Entries(), parts: [] };
  }

  /** A new index, to be made from what stands of the old. The journal stays the old one's for now. */
  private redraft(journal: Journal, old: Draft, { spoiled, inherited }: Verdict, ranker: Ranker): Draft {
    const donor = new Donor(old.entries, spoiled, inherited !== undefined);
    const dropped = new Set([INHERITED, ...spoiled]);
    const parts = old.parts.filter((json) => !dropped.has(idsOf(json).id));
    const draft = { entries: new Entries(), parts: inherited === undefined ? parts : [inherited, ...parts], donor };
    journal.close();
    this.meanwhile = { donor, ranker, fresh: draft.entries };
    this.options.onChange();
    return draft;
  }

  /** Gives the next draft, if the sources changed meanwhile. */
  private async build(journal: Journal, draft: Draft): Promise<Draft | undefined> {
    const { entries, parts, donor } = draft;
    const known = parts.length;
    pruneIndexes();
    let keepsOldUntil = donor ? performance.now() + KEEP_OLD_MS : Infinity;
    const onChange = (): void => {
      if (performance.now() > keepsOldUntil) {
        journal.replace(parts, { snapshot: toSnapshot(entries), isComplete: false });
        keepsOldUntil = Infinity;
      }
      this.show(entries);
    };
    this.crawl = new Crawl(this.hire(), draft, journal, { onChange, near: () => this.near });
    this.fraction = 0;
    const check = new Check(this.root.spec, this.onFetching);
    const isComplete = !this.options.namesOnly;
    let snapshot: Snapshot | undefined;
    try {
      await this.crawl.run(this.lastStage);
      void this.stop();
      this.meanwhile = undefined;
      const judged = parts.length > known ? check.judge({ parts, isJustBuilt: true }) : { spoiled: [] };
      if (isComplete || donor) snapshot = toSnapshot(entries);
      const verdict = await judged;
      if (!verdict) return this.afresh(journal);
      if (verdict.spoiled.length > 0) return this.redraft(journal, draft, verdict, this.rankerOf(entries));
    } finally {
      check.abandon();
    }
    // A host that an edit has broken will be mended by the next, which then needs what the old index has of it.
    if (donor && countFailedHosts(entries) > countFailedHosts(donor.old) && donor.isOnlyMine) return undefined;
    const needsInherited = donor?.hasGivenFixed ?? true;
    const kept = partsInUse(parts, entries).filter((json) => needsInherited || idsOf(json).id !== INHERITED);
    if (snapshot) journal.replace(kept, { snapshot, isComplete });
    return undefined;
  }
}
