// Does a crawler's jobs: finds the folders that they name, and describes their children one by one.
import { asNixError, NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { Attrs, NO_ATTRS } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import { digest } from "../../host/readings/readings.ts";
import { locate } from "../../inspect/modules/locate.ts";
import { isOption, setAt } from "../../inspect/modules/read.ts";
import { type Meter, OverLimit, processorMs } from "../../runtime/meter.ts";
import { attrStep, type Selector } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import type { Scope } from "../../target/scope.ts";
import type { Finding, Key, Listing } from "../index/findings.ts";
import type { Job, Outcome, Task } from "../plan/jobs.ts";
import { describeError, describeValue } from "./summaries.ts";
import {
  childAt,
  freePlace,
  isAbandoned,
  isCopy,
  isNamedCopy,
  keysOf,
  optionsPlace,
  type Place,
  placeOf,
} from "./terrain.ts";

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

  private readonly ev: Evaluator;
  private readonly root: Place;
  private readonly places = new Map<string, Place>();
  private listed = 0;

  constructor(
    scope: Scope,
    base: Selector,
    private readonly meter: Meter,
  ) {
    this.ev = scope.evaluator;
    const { place, declaredAt } = rootPlace(scope, base);
    this.root = place;
    this.rootListing = () => ({ ...this.list(place), base, declaredAt });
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
        isOver = this.listed > JOB_NAMES || (polls > 0 && (processorMs() > deadline || this.meter.isFull));
      }
      work.push(spent);
      return { path: task.path, places: task.places.slice(0, findings.length), findings };
    });
    return { reports, work };
  }

  /** The finding, and the work that it took. */
  private find({ path, sliceMs, isLastTry }: Task, key: Key): [Finding, number] {
    let start = this.meter.polls;
    const found = (finding: Finding): [Finding, number] => [finding, this.meter.polls - start];
    try {
      // The way to the folder has been evaluated before, if perhaps by another crawler, so it has no limit.
      this.meter.allow(Infinity);
      const place = this.placeAt(path);
      start = this.meter.polls;
      this.meter.allow(sliceMs);
      return found(this.describe(place, key));
    } catch (error) {
      if (error instanceof OverLimit) return found({ kind: isLastTry ? "endless" : "slow" });
      if (error instanceof PermissionNeeded) return found({ kind: "blocked", title: escapeText(error.message) });
      return found(describeError(asNixError(error) ?? new NixError(String(error))));
    }
  }

  private placeAt(path: readonly Key[]): Place {
    if (path.length === 0) return this.root;
    const id = JSON.stringify(path);
    let place = this.places.get(id);
    if (!place) {
      const [parent, key] = [this.placeAt(path.slice(0, -1)), path[path.length - 1]];
      place = placeOf(this.ev, parent, key, childAt(this.ev, parent, key));
      if (!place) throw new NixError("the value has changed");
      this.places.set(id, place);
    }
    return place;
  }

  private describe(parent: Place, key: Key): Finding {
    const { ev } = this;
    if (isNamedCopy(ev, parent, key)) return { kind: "copy" };
    const value = childAt(ev, parent, key);
    const place = placeOf(ev, parent, key, value);
    const isRepeat = place !== undefined && isCopy(ev, place, key);
    if (isRepeat && !isOption(ev, value)) return { kind: "copy", title: "{ … }" };
    const finding = describeValue(ev, key, value);
    const listing = place && !isRepeat ? this.list(place) : undefined;
    if (!place || !listing || listing.shape === EMPTY) return finding;
    return {
      ...finding,
      kind: finding.kind === "set" && isAbandoned(ev, place) ? "hidden option" : finding.kind,
      listing,
    };
  }

  private list(place: Place): Listing {
    const all = keysOf(this.ev, place);
    const keys = typeof all === "number" ? Math.min(all, LONGEST_LIST) : all;
    const count = typeof keys === "number" ? keys : keys.length;
    this.listed += count;
    const { terrain, isMarked, placeholders } = place;
    return { terrain, isMarked, placeholders, keys, shape: count === 0 ? EMPTY : digest(JSON.stringify(keys)) };
  }
}

/** A root inside a module system is searched through its options. */
function rootPlace(scope: Scope, base: Selector): { place: Place; declaredAt?: Selector } {
  const ev = scope.evaluator;
  const inSystem = locate(scope, base);
  if (inSystem?.path.every((step) => step.kind === "attr")) {
    const { holder, path } = inSystem;
    const names = ["options", ...path.map((step) => (step.kind === "attr" ? step.name : ""))];
    const group = setAt(ev, scope.valueAt(holder), ...names);
    const place = group && !isOption(ev, group) ? optionsPlace(ev, undefined, group) : undefined;
    if (place) return { place, declaredAt: { ...holder, steps: [...holder.steps, ...names.map(attrStep)] } };
  }
  const value = scope.valueAt(base);
  return { place: freePlace(ev, undefined, value instanceof Attrs || isList(value) ? value : NO_ATTRS) };
}
