// From a setting back to the line of mine that causes it. The module that defines the setting is run again with a
// `config` that notes what it reads. A setting that it read is a cause if the definition hangs on it, or if it hands
// on the very thing that is asked about. Each cause is then explained in the same way.

import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import { attrStep, childSelector, type Selector } from "../../shared/selectors/selector.ts";
import { quietly } from "../../target/quiet.ts";
import type { Scope } from "../../target/scope.ts";
import { type Definition, NORMAL_PRIORITY, priorityOf } from "../modules/definitions.ts";
import { locate } from "../modules/locate.ts";
import type { Module } from "../modules/modules.ts";
import { hasAttribute, lazyAttribute } from "../modules/read.ts";
import { wholeAround } from "../modules/whole.ts";
import { asText, attribute } from "../values/read.ts";
import { type Cause, leadsToMine, originAt, telling, whereIs, withOwnLines } from "./cause.ts";
import { type Definer, Evaluation, type Run } from "./evaluation.ts";
import { importOf } from "./imports.ts";
import { mentionIn } from "./mention.ts";
import { type Change, type Path, pathKey, type Reading } from "./spy.ts";
import { type Switch, switchesOf } from "./switches.ts";
import { ANYTHING, holds, type Wanted } from "./wanted.ts";

const MAX_DEPTH = 8;
/** A collection that more files than this add to is there for no one of them. */
const MAX_DEFINERS = 4;
const MAX_VALUE_LENGTH = 30;

function shortValue(value: Value): string | undefined {
  if (typeof value === "boolean" || typeof value === "number") return String(value);
  const text = asText(value);
  return text !== undefined && text.length <= MAX_VALUE_LENGTH ? JSON.stringify(text) : undefined;
}

/** A set of flags may be defined as a list of the names that are on. */
function flagWanted({ path, value }: Reading): Wanted {
  const is = (other: Value): boolean => other === value || (isString(other) && textOf(other) === path.at(-1));
  return { is, isLike: is };
}

class Tracer {
  private readonly bySwitch = new Map<string, Cause[]>();

  constructor(
    private readonly scope: Scope,
    private readonly evaluation: Evaluation,
    /** Of the evaluation's `config`, and how many of its steps lead to the outermost one. */
    private readonly config: Selector,
    private readonly outerLength: number,
  ) {}

  /** `way` has the settings that are being explained by this one. */
  explain(path: Path, wanted: Wanted, way: readonly string[]): Cause[] {
    if (way.length > MAX_DEPTH || way.includes(pathKey(path))) return [];
    const definers = this.evaluation.definers(path, wanted);
    const byFile = [...new Map(definers.map((definer) => [definer.definition.file, definer])).values()];
    if (wanted === ANYTHING && byFile.length > MAX_DEFINERS) return [];
    return byFile.flatMap((definer) => this.causesOf(definer, [...way, pathKey(path)]));
  }

  private causesOf(definer: Definer, way: readonly string[]): Cause[] {
    const option = this.evaluation.optionAlong(definer.path)?.option;
    const traced = this.evaluation.modulesOf(definer).flatMap((module) => {
      const run = this.evaluation.run(module, definer);
      return run.definitions.map((definition) => {
        const cause = this.causeAt(definer, definition);
        const settings = this.settingsBehind(module, definer, definition, run, way);
        const mine = withOwnLines(settings);
        const causes =
          mine.length > 0 || cause.origin.isMine
            ? mine
            : [...importOf(this.scope, module, option), ...telling(settings)];
        return { ...cause, isTraced: true, causes };
      });
    });
    return traced.length > 0 ? traced : [this.causeAt(definer, definer.definition)];
  }

  private causeAt({ path, wanted, isDefault }: Definer, definition: Definition): Cause {
    const { scope } = this;
    const selector = path.map(attrStep).reduce(childSelector, this.config);
    const origin = whereIs(scope, definition);
    const at = origin.isMine ? origin.at : undefined;
    const mention = at && mentionIn(at, wanted.words ?? []);
    return {
      kind: isDefault ? "default" : "definition",
      name: showSelector({ steps: selector.steps.slice(this.outerLength) }),
      selector,
      origin,
      item: mention && mention.line !== at.line ? originAt(scope, mention) : undefined,
      isTraced: false,
      causes: [],
    };
  }

  private settingsBehind(
    module: Module,
    definer: Definer,
    definition: Definition,
    run: Run,
    way: readonly string[],
  ): Cause[] {
    const ev = this.scope.evaluator;
    const { wanted } = definer;
    const isHandedOn = ({ value }: Reading): boolean =>
      wanted !== ANYTHING && typeof value !== "boolean" && holds(ev, value, wanted.is);
    const handedOn = run.readings.filter(isHandedOn).flatMap((reading) => this.handedOnBy(reading, wanted, way));
    const trials = run.readings.flatMap((reading) => {
      const change = isHandedOn(reading) ? undefined : this.changeOf(reading);
      return change ? [{ reading, change }] : [];
    });
    const switches = switchesOf(definition, run, trials, (changes) => this.evaluation.run(module, definer, changes));
    const explain = (areFlags: boolean): Cause[] =>
      switches
        .filter(({ value }) => (typeof value === "boolean") === areFlags)
        .flatMap((each) => this.switchedBy(each, way));
    // Without any virtual host there is no nginx either, but that is not what turned it on.
    const plain = [...explain(true), ...handedOn];
    return plain.some(leadsToMine) ? plain : [...plain, ...explain(false)];
  }

  /** Another value to try. A setting that nobody has touched is a reason only if it is a flag that is on. */
  private changeOf({ path, value }: Reading): Change | undefined {
    const ev = this.scope.evaluator;
    const along = this.evaluation.optionAlong(path);
    if (along === undefined || value === true) return along && { path, value: false };
    if (along.length < path.length || this.evaluation.isAtDefault(along.option)) return undefined;
    if (value === false) return { path, value: true };
    return hasAttribute(ev, along.option, "default")
      ? { path, value: lazyAttribute(ev, along.option, "default") }
      : undefined;
  }

  private switchedBy(reading: Switch, way: readonly string[]): Cause[] {
    const { path, value, isEnough } = reading;
    const isFlag = typeof value === "boolean";
    const causes = this.bySwitch.get(pathKey(path)) ?? this.explain(path, isFlag ? flagWanted(reading) : ANYTHING, way);
    this.bySwitch.set(pathKey(path), causes);
    return causes.map((cause) => {
      const isExact = cause.selector?.steps.length === this.config.steps.length + path.length;
      if (!isExact) return cause;
      const undoneBy = isEnough && isFlag ? this.setting(cause, path, flagWanted(reading), String(!value)) : undefined;
      return { ...cause, value: shortValue(value), undoneBy };
    });
  }

  /** That a `package` option has its default explains nothing. That a list has does, since the list can be emptied. */
  private handedOnBy({ path, value }: Reading, wanted: Wanted, way: readonly string[]): Cause[] {
    return this.explain(path, wanted, way).flatMap((cause): Cause[] => {
      const isBare = cause.kind === "default" && !leadsToMine(cause);
      if (isBare && isList(value)) return [{ ...cause, undoneBy: this.setting(cause, path, wanted, "[ ]") }];
      return isBare ? [] : [{ ...cause, value: value instanceof Attrs ? undefined : shortValue(value) }];
    });
  }

  /** The line that would give the setting that value, unless it is not for users to set. */
  private setting({ name }: Cause, path: Path, wanted: Wanted, value: string): string | undefined {
    const option = this.evaluation.optionAlong(path)?.option;
    if (["readOnly", "internal"].some((flag) => attribute(this.scope.evaluator, option, flag) === true))
      return undefined;
    const isFirm = this.evaluation
      .definers(path, wanted)
      .some(({ definition, isDefault }) => !isDefault && priorityOf(definition) <= NORMAL_PRIORITY);
    return `${name} = ${isFirm ? "lib.mkForce " : ""}${value}`;
  }
}

/** By the evaluation's options, so that a tracer lives as long as its evaluator. */
const tracers = new WeakMap<Attrs, Tracer>();

function tracerAt(scope: Scope, config: Selector): Tracer | undefined {
  const located = locate(scope, config);
  const group = located?.system.groupAt(located.place);
  if (located === undefined || group === undefined) return undefined;
  const evaluation = new Evaluation(scope, group, scope.valueAt(config), located.system.libFolder);
  const tracer = tracers.get(group.options) ?? new Tracer(scope, evaluation, config, located.holder.steps.length + 1);
  tracers.set(group.options, tracer);
  return tracer;
}

/** One for each definition that puts what is wanted into the setting at `selector`, or into the list around it. */
export function causesAt(scope: Scope, selector: Selector, wanted: Wanted): Cause[] {
  const config = wholeAround(scope, selector)?.config;
  if (config === undefined) return [];
  const names = selector.steps.slice(config.steps.length).map((step) => (step.kind === "attr" ? step.name : undefined));
  const path = names.slice(0, [...names, undefined].indexOf(undefined)) as Path;
  return quietly(scope.evaluator, () => tracerAt(scope, config)?.explain(path, wanted, []) ?? []);
}
