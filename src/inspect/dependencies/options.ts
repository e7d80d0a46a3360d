// The options that bring a dependency into a configuration, each with what causes it.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { parseDrvName } from "../../../evaluator/formats/versions.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { NixPath, type Value } from "../../../evaluator/values/value.ts";
import { attrStep, childSelector, type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { type Cause, leadsToMine, withOwnLines } from "../causes/cause.ts";
import { causesAt } from "../causes/trace.ts";
import { ANYTHING, type Wanted } from "../causes/wanted.ts";
import { bytesAttribute } from "../modules/read.ts";
import { wholeAround } from "../modules/whole.ts";
import { settingsOf, storeName } from "../recipes/settings.ts";
import type { Dependency } from "./graph.ts";
import { heldBy } from "./holders.ts";
import type { Needs } from "./needs.ts";

/** A shell is named by hundreds of settings. */
const MAX_SETTINGS = 6;
/** Of the settings in other modules that name it, such as the `path` of a service that I turn on. */
const MAX_FURTHER = 2;

const LIST = /(^|\.)(environment\.systemPackages|(home|fonts|users\.users\..+)\.packages)$/;
/** These only gather what other options say. */
const GATHERING =
  /(^|\.)(system\.(build\..*|path|systemBuilder\w+.*|activationScripts\.script.*)|home\.(path|activationPackage)|home-files|systemd\.(user\.)?units\..*)$/;
const UNIT_FILE = /([^/]+)\.(service|socket|timer|target|path|slice)$/;

/** What a person may call it: `python3.13-requests-2.32` is `requests`. */
export function wordsFor({ name, record }: Dependency): string[] {
  const pname = record && settingsOf(record).get("pname");
  const words = [...(pname ? [pname] : []), parseDrvName(name).name];
  return [...new Set([...words, ...words.map((word) => word.replace(/-(unwrapped|wrapped|wrapper)$/, ""))])];
}

function wantedFor({ evaluator: ev }: Scope, dependency: Dependency): Wanted {
  const { path, name } = dependency;
  const isFile = (value: Value): boolean => value instanceof NixPath && ev.files.nameOf(value.path) === name;
  return {
    is: (value) => isFile(value) || heldBy(ev, value).includes(path),
    isLike: (value) =>
      isFile(value) ||
      (value instanceof Attrs && bytesAttribute(ev, value, "name") === name) ||
      heldBy(ev, value).some((held) => storeName(held) === name),
    words: wordsFor(dependency),
  };
}

/** Up to the first index: a list is defined as a whole. */
function settingAround(selector: Selector): Selector {
  const index = selector.steps.findIndex(({ kind }) => kind !== "attr");
  return index < 0 ? selector : { ...selector, steps: selector.steps.slice(0, index) };
}

const dotted = ({ steps }: Selector): string => steps.map((step) => (step.kind === "attr" ? step.name : "")).join(".");

const rankOf = (setting: Selector): number =>
  LIST.test(dotted(setting)) ? 0 : GATHERING.test(dotted(setting)) ? 2 : 1;

/** A unit's file is made by one module for all units, so its cause is that of `systemd.services.NAME` or its like. */
function unitBehind(scope: Scope, setting: Selector): Selector | undefined {
  const entry = setting.steps.at(-2);
  const [, name, type] = (entry?.kind === "attr" && UNIT_FILE.exec(entry.name)) || [];
  const whole = name === undefined ? undefined : wholeAround(scope, setting);
  if (whole === undefined) return undefined;
  const isUsers = whole.kind === "home-manager" || dotted(setting).includes("systemd.user.units.");
  const unit = ["systemd", ...(isUsers ? ["user"] : []), `${type}s`, name]
    .map(attrStep)
    .reduce(childSelector, whole.config);
  return attempt(() => scope.lazyAt(unit)) instanceof NixError ? undefined : unit;
}

/** With `isLastResort`, also an option that only gathers others, or that only has its default. */
export function optionsFor(needs: Needs, dependency: Dependency, isLastResort: boolean): Cause[] {
  const { scope } = needs;
  const held = needs.holdersOf(dependency).map(({ selector }) => settingAround(selector));
  const settings = [...new Map(held.map((setting) => [selectorKey(setting), setting])).values()]
    .map((setting) => ({ setting, rank: rankOf(setting) }))
    .sort((left, right) => left.rank - right.rank || left.setting.steps.length - right.setting.steps.length)
    .filter(({ rank }, at) => rank === 0 || at < MAX_SETTINGS);
  const wanted = wantedFor(scope, dependency);
  const explain = ({ setting, rank }: (typeof settings)[number]): Cause[] => {
    const unit = UNIT_FILE.test(dependency.name) ? unitBehind(scope, setting) : undefined;
    if (unit !== undefined) return causesAt(scope, unit, ANYTHING);
    if (rank < 2) return causesAt(scope, setting, wanted);
    // What it gathers may well be mine.
    return isLastResort ? causesAt(scope, setting, wanted).map((cause) => ({ ...cause, isTraced: false })) : [];
  };
  const listed = settings.filter(({ rank }) => rank === 0).flatMap(explain);
  const named = settings.filter(({ rank }) => rank > 0).flatMap(explain);
  const mine = withOwnLines(listed, named);
  // A list keeps the package whatever becomes of my line, so each one is told.
  const defaults = listed.filter((cause) => !leadsToMine(cause));
  const isPlain = (cause: Cause): boolean => listed.includes(cause) || cause.origin.isMine;
  const further = mine.filter((cause) => !isPlain(cause)).slice(0, MAX_FURTHER);
  if (mine.length + defaults.length > 0) return [...mine.filter(isPlain), ...defaults, ...further];
  return named.filter(({ kind }) => kind !== "default" || isLastResort).slice(0, 1);
}
