// Follows a path under `config` through the option tree, into submodules and into the parts of an option's value.
// Places are kept, and work out their definitions only when asked, so walking one costs little.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { call2 } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { type Attrs, makeAttrs } from "../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { attrStep, type Step, stepKey } from "../../shared/selectors/selector.ts";
import { attribute, tryForce } from "../values/read.ts";
import { DEFAULT_PRIORITY, type Definition, decide, narrow, type Outcome, reconcile } from "./definitions.ts";
import { argumentsOfProbe, definitionIn, type Module, modulesOf } from "./modules.ts";
import { bytesOf, hasAttribute, isOption, itemsAttribute, lazyAttribute, libFolderOf, setAt } from "./read.ts";
import { structureOf } from "./types.ts";

/** Steps from the system's `options`. Undefined for what we had to evaluate ourselves, which no selector reaches. */
type Route = readonly Step[] | undefined;

/** A set of options, such as `services`. */
export interface Group {
  readonly kind: "group";
  readonly options: Attrs;
  readonly route: Route;
  readonly path: readonly Step[];
  /** The submodule that holds it. */
  readonly owner?: Setting;
  /** Of the whole evaluation that it is a part of. */
  readonly modules: () => readonly Module[];
  /** What each module says here. */
  readonly candidates: () => readonly Definition[];
  /** The type of a name here that is no option. */
  readonly freeformType: () => Attrs | undefined;
}

/** An option, or a part of the value of one. */
export interface Setting {
  readonly kind: "setting";
  /** The nearest option. A free-form setting at the top has none. */
  readonly option: Attrs | undefined;
  readonly isPart: boolean;
  /** To the nearest option that a selector reaches. */
  readonly route: Route;
  readonly path: readonly Step[];
  readonly type: Attrs | undefined;
  /** Undefined if the definitions cannot be evaluated. */
  readonly outcome: () => Outcome | undefined;
  /** Newer module systems keep the evaluation of each submodule in a tree called `valueMeta`. */
  readonly meta: () => Value | undefined;
  readonly metaRoute: Route;
}

export type Place = Group | Setting;

const extend = (route: Route, ...steps: readonly (Step | Bytes)[]): Route =>
  route && [...route, ...steps.map((step) => (typeof step === "string" ? attrStep(step) : step))];

const winnersOf = (setting: Setting): readonly Definition[] => setting.outcome()?.winners ?? [];

export class ModuleSystem {
  readonly libFolder: Bytes;
  readonly root: Group;
  private readonly children = new WeakMap<Place, Map<string, Place | undefined>>();
  private readonly submodules = new WeakMap<Setting, Group | undefined>();

  constructor(
    private readonly ev: Evaluator,
    options: Attrs,
    config: Lazy,
  ) {
    this.libFolder = libFolderOf(ev, setAt(ev, options, "_module", "args"));
    this.root = this.evaluation(options, config, [], undefined);
  }

  /** The deepest place on the way along `steps`. */
  follow(steps: readonly Step[]): Place {
    let place: Place = this.root;
    for (const step of steps) {
      const known: Map<string, Place | undefined> = this.children.get(place) ?? new Map();
      this.children.set(place, known);
      if (!known.has(stepKey(step)))
        known.set(stepKey(step), place.kind === "group" ? this.member(place, step) : this.part(place, step));
      const next = known.get(stepKey(step));
      if (next === undefined) break;
      place = next;
    }
    return place;
  }

  /** The options of a group or of a submodule. */
  groupAt(place: Place): Group | undefined {
    if (place.kind === "group") return place;
    if (!this.submodules.has(place)) this.submodules.set(place, this.submodule(place));
    return this.submodules.get(place);
  }

  /** The nearest thing to a place that stands under `options`. For `users.users.bob`, that is the options of bob. */
  routeTo(place: Place): readonly Step[] {
    if (place.kind === "group") return place.route ?? place.owner?.route ?? [];
    return (place.isPart && place.metaRoute ? this.groupAt(place)?.route : undefined) ?? place.route ?? [];
  }

  private evaluation(options: Attrs, config: Lazy, route: Route, owner: Setting | undefined): Group {
    const { ev } = this;
    const modules = modulesOf(ev, options, config, this.libFolder);
    const candidates = once(() => modules().map((module) => definitionIn(ev, module)));
    const freeformType = (): Attrs | undefined => setAt(ev, options, "_module", "freeformType", "value");
    return { kind: "group", options, route, path: owner?.path ?? [], owner, modules, candidates, freeformType };
  }

  private member(group: Group, step: Step): Place | undefined {
    if (step.kind !== "attr") return undefined;
    const { ev } = this;
    const [path, route] = [[...group.path, step], extend(group.route, step)];
    const candidates = once(() => narrow(ev, group.candidates(), step.name, this.libFolder));
    const freeformType = (): Attrs | undefined => {
      const structure = structureOf(ev, group.freeformType(), () => decide(ev, group.candidates()).winners);
      return structure.kind === "set" ? structure.element : undefined;
    };
    const member = setAt(ev, group.options, step.name);
    if (member === undefined) {
      if (hasAttribute(ev, group.options, step.name) || group.freeformType() === undefined) return undefined;
      const { option, route } = group.owner ?? {};
      const outcome = once(() => decide(ev, candidates()));
      return {
        kind: "setting",
        option,
        isPart: true,
        route,
        path,
        type: freeformType(),
        outcome,
        meta: () => undefined,
        metaRoute: undefined,
      };
    }
    if (!isOption(ev, member)) return { ...group, options: member, route, path, candidates, freeformType };
    return {
      kind: "setting",
      option: member,
      isPart: false,
      route: route ?? group.owner?.route,
      path,
      type: setAt(ev, member, "type"),
      outcome: once(() => optionOutcome(ev, member, candidates())),
      meta: () => attribute(ev, member, "valueMeta"),
      metaRoute: extend(route, "valueMeta"),
    };
  }

  private part(setting: Setting, step: Step): Place | undefined {
    const { ev } = this;
    const structure = structureOf(ev, setting.type, () => winnersOf(setting));
    const base = { ...setting, isPart: true, path: [...setting.path, step] };
    if (structure.kind === "submodule") {
      const group = this.groupAt(setting);
      return group && this.member(group, step);
    }
    if (step.kind === "attr" && (structure.kind === "set" || structure.kind === "flat-set")) {
      const narrowed = (): Definition[] => narrow(ev, winnersOf(setting).map(withoutRank), step.name, this.libFolder);
      const lastWins = (all = narrowed()): Outcome => ({ winners: all.slice(-1), losers: all.slice(0, -1) });
      return {
        ...base,
        type: structure.kind === "set" ? structure.element : undefined,
        outcome: once(() => inheritRank(structure.kind === "set" ? decide(ev, narrowed()) : lastWins(), setting)),
        meta: () => setAt(ev, setting.meta(), "attrs", step.name),
        metaRoute: extend(setting.metaRoute, "attrs", step),
      };
    }
    // After `apply`, an index may mean another item.
    const isReshaped = hasAttribute(ev, setting.option, "apply");
    if (step.kind !== "index" || structure.kind !== "list" || isReshaped) return undefined;
    return {
      ...base,
      type: structure.element,
      outcome: once(() => itemOutcome(ev, winnersOf(setting), step.index)),
      meta: () => tryForce(itemsAttribute(ev, setting.meta(), "list")[step.index]),
      metaRoute: extend(setting.metaRoute, "list", step),
    };
  }

  private submodule(setting: Setting): Group | undefined {
    const { ev } = this;
    const structure = structureOf(ev, setting.type, () => winnersOf(setting));
    if (structure.kind !== "submodule") return undefined;
    const kept = setAt(ev, setting.meta(), "configuration");
    const evaluation = kept ?? mergeAgain(ev, structure.type, setting);
    const options = setAt(ev, evaluation, "options");
    const route = kept && extend(setting.metaRoute, "configuration", "options");
    return options && this.evaluation(options, lazyAttribute(ev, evaluation, "config"), route, setting);
  }
}

/** The definitions of a set have competed already; their names start afresh. */
export const withoutRank = ({ file, value, position }: Definition): Definition => ({ file, value, position });

/** A name without a priority of its own got here by that of the whole set. */
function inheritRank({ winners, losers }: Outcome, whole: Setting): Outcome {
  const priority = winnersOf(whole)[0]?.priority;
  return { winners: winners.map((winner) => ({ ...winner, priority: winner.priority ?? priority })), losers };
}

export function optionOutcome(ev: Evaluator, option: Attrs, candidates: readonly Definition[]): Outcome | undefined {
  const fallback: Definition = {
    file: bytesOf(ev, tryForce(itemsAttribute(ev, option, "declarations")[0])) ?? "",
    value: lazyAttribute(ev, option, "default"),
    position: option.positionOf(ev.symbols.intern("default")) ?? 0,
    priority: DEFAULT_PRIORITY,
  };
  return reconcile(
    ev,
    option,
    decide(ev, hasAttribute(ev, option, "default") ? [fallback, ...candidates] : candidates),
  );
}

function itemOutcome(ev: Evaluator, lists: readonly Definition[], index: number): Outcome | undefined {
  let passed = 0;
  for (const definition of lists) {
    const list = tryForce(definition.value) ?? null;
    for (const value of isList(list) ? itemsOf(list) : []) {
      const { winners } = decide(ev, [{ ...withoutRank(definition), value }]);
      if (winners.length > 0 && passed++ === index) {
        return { winners: winners.map((winner) => ({ ...definition, value: winner.value })), losers: [] };
      }
    }
  }
  return undefined;
}

/** Merging a submodule gives only its `config`. One more module in the merge also sees its `options`. */
function mergeAgain(ev: Evaluator, type: Attrs, setting: Setting): Attrs | undefined {
  const location = setting.path.map((step) => (step.kind === "attr" ? step.name : "[]"));
  return argumentsOfProbe(ev, (probe) => {
    const definitions = [...winnersOf(setting), { file: "probe", value: probe }];
    const sets = definitions.map(({ file, value }) =>
      makeAttrs(ev.symbols, [
        ["file", file],
        ["value", value],
      ]),
    );
    return call2(ev, attribute(ev, type, "merge") ?? null, location, sets);
  });
}
