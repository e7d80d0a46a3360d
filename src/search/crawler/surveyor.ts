// Does a crawler's jobs: finds the folders that they name, and describes their children one by one.
import { asNixError, NixError } from "../../../evaluator/errors/error.ts";
import { PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { Attrs, NO_ATTRS } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import { digest } from "../../host/readings/readings.ts";
import { locate } from "../../inspect/modules/locate.ts";
import { OverLimit, processorMs } from "../../runtime/meter.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import type { Finding, Key, Listing } from "../index/findings.ts";
import type { Job, Outcome, Task } from "../plan/jobs.ts";
import { optionsAt } from "./options.ts";
import { describeError } from "./summaries.ts";
import { childAt, freePlace } from "./terrain.ts";
import type { Territory, Tools } from "./territory.ts";
import { Values } from "./values.ts";

/** A job ends early after this long or this many names, so that findings stream in. */
const JOB_MS = 1500;
const JOB_NAMES = 200_000;
/** One costly child may only be paying for what its siblings share, so it cannot use up a folder's allowance alone. */
const MOST_CHARGED = 60;
const LONGEST_LIST = 100_000;
/** The shape of a folder with no children. */
const EMPTY = "";

export class Surveyor {
  readonly rootListing: () => Listing;
  /** Whether the folder at hand is in a package set. */
  isAmongPackages = false;

  private readonly root: Territory;
  private readonly territories = new Map<string, Territory>();
  private listed = 0;

  constructor(
    private readonly tools: Tools,
    base: Selector,
  ) {
    this.root = rootTerritory(tools, base);
    this.rootListing = () => ({ ...this.list(this.root), base });
  }

  survey(job: Job): Pick<Outcome, "reports" | "work"> {
    const deadline = processorMs() + JOB_MS;
    this.listed = 0;
    let isOver = false;
    const work: number[] = [];
    const reports = job.map((task) => {
      const findings: Finding[] = [];
      let spent = 0;
      while (!isOver && findings.length < task.keys.length && spent < task.allowance) {
        const [finding, polls] = this.find(task, task.keys[findings.length]);
        findings.push(finding);
        spent += Math.min(polls, MOST_CHARGED);
        isOver = this.listed > JOB_NAMES || (polls > 0 && (processorMs() > deadline || this.tools.meter.isFull));
      }
      work.push(spent);
      return { path: task.path, places: task.places.slice(0, findings.length), findings };
    });
    return { reports, work };
  }

  /** The finding, and the work that it took. */
  private find({ path, sliceMs, isLastTry }: Task, key: Key): [Finding, number] {
    const { meter } = this.tools;
    let start = meter.polls;
    const found = (finding: Finding): [Finding, number] => [finding, meter.polls - start];
    try {
      // The way to the folder has been evaluated before, if perhaps by another crawler, so it has no limit.
      meter.allow(Infinity);
      const territory = this.territoryAt(path);
      this.isAmongPackages = territory.isAmongPackages;
      meter.isRoomy = !territory.isAmongPackages;
      start = meter.polls;
      meter.allow(sliceMs);
      const { finding, inner } = territory.child(key);
      const listing = inner && this.list(inner);
      if (!inner || !listing || listing.shape === EMPTY) return found(finding);
      this.territories.set(JSON.stringify([...path, key]), inner);
      return found({ ...finding, listing });
    } catch (error) {
      if (error instanceof OverLimit) return found({ kind: isLastTry ? "endless" : "slow" });
      if (error instanceof PermissionNeeded) return found({ kind: "blocked", title: escapeText(error.message) });
      return found(describeError(asNixError(error) ?? new NixError(String(error))));
    }
  }

  private territoryAt(path: readonly Key[]): Territory {
    if (path.length === 0) return this.root;
    const id = JSON.stringify(path);
    const territory =
      this.territories.get(id) ?? this.territoryAt(path.slice(0, -1)).child(path[path.length - 1]).inner;
    if (!territory) throw new NixError("the value has changed");
    this.territories.set(id, territory);
    return territory;
  }

  private list(territory: Territory): Listing {
    const listing = territory.list();
    const keys = typeof listing.keys === "number" ? Math.min(listing.keys, LONGEST_LIST) : listing.keys;
    const count = typeof keys === "number" ? keys : keys.length;
    this.listed += count;
    return { ...listing, keys, shape: count === 0 ? EMPTY : digest(JSON.stringify(keys)) };
  }
}

/** A root inside a module system is searched through its options, as far as there are any. */
function rootTerritory(tools: Tools, base: Selector): Territory {
  const { scope } = tools;
  const ev = scope.evaluator;
  const options = optionsAt(tools, base);
  if (options) return options;
  const value = scope.valueAt(base);
  const place = freePlace(ev, undefined, value instanceof Attrs || isList(value) ? value : NO_ATTRS);
  // Its options are all that there is to search, so they may download, and their failure is the root's.
  if (place.terrain === "system") childAt(ev, place, "config");
  return new Values(tools, locate(scope, base) ? { ...place, isInSystem: true } : place, base);
}
