// What an option's declaration tells without its value.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { call } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { bytesAttribute, bytesOf, isOption, itemsAttribute, setAt } from "../../inspect/modules/read.ts";
import { asText, attribute, textAttribute, tryForce } from "../../inspect/values/read.ts";
import type { Scope } from "../../target/scope.ts";

/** A submodule with this many modules is the whole system again, as `virtualisation.vmVariant` is. */
const WHOLE_SYSTEM = 500;
/** A type may hold itself, or make ever new ones. */
const MOST_NESTED_TYPES = 40;

export const isHidden = (ev: Evaluator, option: Attrs): boolean =>
  attribute(ev, option, "visible") === false ||
  attribute(ev, option, "internal") === true ||
  textAttribute(ev, option, "description")?.startsWith("Alias of ") === true;

/** Whether it is a group of options that are all hidden, as after the removal of a whole service. */
export function isAbandoned(ev: Evaluator, group: Attrs): boolean {
  const isGone = (member: Value | undefined): boolean =>
    member instanceof Attrs && isOption(ev, member) && isHidden(ev, member);
  return group.values.every((member) => isGone(tryForce(member)));
}

/** The files that declare it, and those in which its name is written: an inline module has no file of its own. */
export function declaringFiles(ev: Evaluator, option: Attrs): Bytes[] {
  const modules = itemsAttribute(ev, option, "declarations").map((file) => bytesOf(ev, tryForce(file)));
  const places = itemsAttribute(ev, option, "declarationPositions").map((at) =>
    bytesAttribute(ev, tryForce(at), "file"),
  );
  return [...new Set([...modules, ...places])].filter((file) => file !== undefined);
}

export const isDeclaredByMe = ({ evaluator, opened }: Scope, option: Attrs): boolean =>
  declaringFiles(evaluator, option).some(opened.isMine);

/** Whether there are options to search in values of its type. */
export function holdsOptions(ev: Evaluator, option: Attrs): boolean {
  const types = new Set([setAt(ev, option, "type")]);
  for (const type of types) {
    const modules = attribute(ev, type, "getSubModules");
    if (modules !== undefined && isList(modules)) return modules.length < WHOLE_SYSTEM && !isHidden(ev, option);
    if (bytesAttribute(ev, type, "name") === "attrTag") return !isHidden(ev, option);
    if (types.size >= MOST_NESTED_TYPES) continue;
    for (const nested of setAt(ev, type, "nestedTypes")?.values ?? []) types.add(setAt(ev, tryForce(nested)));
  }
  // A type of somebody's own making may tell of its options in this way alone.
  return types.size === 1 && templateOf(ev, option) !== undefined && !isHidden(ev, option);
}

interface Template {
  readonly options: Attrs;
  readonly placeholders: readonly string[];
}

/** The options of its type. Undefined if there are none, or if they fail without a name or a definition. */
export function templateOf(ev: Evaluator, option: Attrs): Template | undefined {
  const getSubOptions = attribute(ev, setAt(ev, option, "type"), "getSubOptions");
  const options = getSubOptions === undefined ? undefined : attempt(() => call(ev, getSubOptions, []));
  if (options instanceof NixError || !(options instanceof Attrs) || options.size === 0) return undefined;
  // Every option knows its own path, placeholders included.
  const path = itemsAttribute(ev, setAt(ev, options, "_module", "args"), "loc");
  return { options, placeholders: path.slice(0, -2).map((step) => asText(tryForce(step)) ?? "") };
}

/** A `deferredModule` only collects them. */
export function mergesModules(ev: Evaluator, type: Attrs | undefined): boolean {
  const modules = attribute(ev, type, "getSubModules");
  return modules !== undefined && isList(modules) && bytesAttribute(ev, type, "name") !== "deferredModule";
}
