// Where a folder lies in a module system, and what my files say there.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { MyPlace } from "../../inspect/modules/mine.ts";
import { partsThatExist, settingAt } from "../../inspect/modules/my-settings.ts";
import type { Group, ModuleSystem, Place } from "../../inspect/modules/system.ts";
import { structureOf } from "../../inspect/modules/types.ts";
import { settingText } from "../../inspect/settings/text.ts";
import { OverLimit } from "../../runtime/meter.ts";
import { attrStep, type Selector, type Step } from "../../shared/selectors/selector.ts";
import { type Finding, type Key, stepsOf, Trait } from "../index/findings.ts";
import type { Tools } from "./territory.ts";

/** The first names of instances need every module's conditions. */
const STRUCTURE_MS = 15_000;
/** A string that mentions a package costs that package's whole closure, which a summary is not worth. */
const TEXT_MS = 250;

/** A place that has a value: one under `config`, and not in a template. */
export class Site {
  readonly selector: Selector;

  constructor(
    private readonly tools: Tools,
    readonly system: ModuleSystem,
    /** Of the set that holds `config` and `options`. */
    private readonly holder: Selector,
    private readonly path: readonly Step[],
    /** Undefined unless my files define something at or below it. */
    readonly mine: MyPlace | undefined,
  ) {
    this.selector = { ...holder, steps: [...holder.steps, attrStep("config"), ...path] };
  }

  /** Whether something here took too long, or a download or a build, and was done without. */
  isIncomplete = false;

  /** Undefined inside a value whose type has no parts. */
  get place(): Place | undefined {
    const place = this.system.follow(this.path);
    return place.path.length === this.path.length ? place : undefined;
  }

  /** The names that my files write here. */
  readonly parts = once((): Map<Key, MyPlace> => {
    const { mine } = this;
    const parts = mine && this.bounded(() => partsThatExist(this.tools.scope, this.selector, mine));
    return new Map(parts?.map(([, part]) => [(part.path.at(-1) as { name: Bytes }).name, part]));
  });

  readonly value = once((): Value | undefined => this.bounded(() => this.tools.scope.valueAt(this.selector)));

  /** What the type makes of the value here: a submodule, a set, a list, or something else. */
  readonly structure = once((): string | undefined => {
    const { place } = this;
    if (place?.kind !== "setting") return undefined;
    return this.bounded(
      () => structureOf(this.tools.scope.evaluator, place.type, () => place.outcome()?.winners ?? []).kind,
    );
  });

  /** The options of the group or submodule here. */
  group(): Group | undefined {
    return this.bounded(() => this.place && this.system.groupAt(this.place));
  }

  below(key: Key): Site {
    const path = [...this.path, ...stepsOf([key])];
    const mine = typeof key === "number" ? this.mine && this.myItem(path) : this.parts().get(key);
    return new Site(this.tools, this.system, this.holder, path, mine);
  }

  /** The selector of what lies at `route` under the system's `options`. */
  declaredAt(route: readonly Step[] | undefined): Selector | undefined {
    return route && { ...this.holder, steps: [...this.holder.steps, attrStep("options"), ...route] };
  }

  /** `finding` with what my files make of it. */
  mark(finding: Finding): Finding {
    const { mine, selector, tools } = this;
    const isSetting = mine !== undefined && this.parts().size === 0 && mine.place?.kind !== "group";
    const traits = (finding.traits ?? 0) | (mine ? Trait.Mine : 0) | (this.isIncomplete ? Trait.LeftOut : 0);
    if (!isSetting) return { ...finding, traits };
    const text = this.bounded(() => settingText(tools.scope, settingAt(tools.scope, selector, mine)), TEXT_MS);
    return { ...finding, traits, setting: text ?? "…" };
  }

  /** Undefined if it fails. An option is still worth finding when its value is out of reach. */
  bounded<T>(compute: () => T, sliceMs = STRUCTURE_MS): T | undefined {
    try {
      const result = this.tools.meter.within(sliceMs, () => attempt(compute));
      return result instanceof NixError ? undefined : result;
    } catch (error) {
      if (!(error instanceof OverLimit || error instanceof PermissionNeeded)) throw error;
      this.isIncomplete = true;
      return undefined;
    }
  }

  private myItem(path: readonly Step[]): MyPlace | undefined {
    const place = this.system.follow(path);
    if (place.kind !== "setting" || place.path.length < path.length) return undefined;
    const item = new MyPlace(this.tools.scope, this.system, path, () => place.outcome()?.winners ?? []);
    return this.bounded(item.isSet) ? item : undefined;
  }
}
