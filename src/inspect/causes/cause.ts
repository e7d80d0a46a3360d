// Why a setting has its value, as plain data, and the few questions that are asked of that.

import type { Location } from "../../../evaluator/base/sources.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import type { Definition } from "../modules/definitions.ts";
import { type Origin, originOf } from "../modules/origins.ts";
import { editable, placeName } from "../source/source.ts";

export interface Written extends Origin {
  readonly at?: Location;
}

export interface Cause {
  /** A definition, the default of a declaration, or the `imports` that brings in a module. */
  readonly kind: "definition" | "default" | "import";
  /** The setting's path under the outermost `config`. For an import, the file that is imported. */
  readonly name: string;
  readonly selector?: Selector;
  /** The setting's value, where that is short. */
  readonly value?: string;
  readonly origin: Written;
  /** The line of the very item, where a list of mine spans several. */
  readonly item?: Written;
  /** The setting which undoes what this one causes, such as `programs.nano.enable = false`. */
  readonly undoneBy?: string;
  /** False where the module could not be run again, so that nothing is known of its reasons. */
  readonly isTraced: boolean;
  /** What makes its module give this. */
  readonly causes: readonly Cause[];
}

export const originAt = (scope: Scope, at: Location): Written => ({
  at,
  text: placeName(scope, at),
  isMine: scope.opened.isMine(at.file.name),
  location: editable(scope, at),
});

export function whereIs(scope: Scope, definition: Definition): Written {
  const at = scope.evaluator.sources.locate(definition.position);
  return at === null ? originOf(scope, definition) : originAt(scope, at);
}

/** It and all that lies behind it, nearest first. */
export function withCauses(cause: Cause): Cause[] {
  const all = [cause];
  for (const each of all) all.push(...each.causes);
  return all;
}

export const leadsToMine = (cause: Cause): boolean => cause.origin.isMine || cause.causes.some(leadsToMine);

const myLinesIn = (cause: Cause): string[] =>
  withCauses(cause).flatMap(({ origin, item }) => (origin.isMine ? (item ?? origin).text : []));

/** Those that lead to a line of mine which no other one leads to: an earlier group wins, and then the shorter way. */
export function withOwnLines(...groups: readonly (readonly Cause[])[]): Cause[] {
  const said = new Set<string>();
  const kept = groups
    .flatMap((causes) => causes.toSorted((left, right) => withCauses(left).length - withCauses(right).length))
    .filter((cause) => myLinesIn(cause).filter((line) => !said.has(line) && said.add(line)).length > 0);
  return [...new Set(groups.flat())].filter((cause) => kept.includes(cause));
}

/** The nearest setting that undoes it. A plain definition is better than a forced one, and `enable` than another flag. */
export function offSwitchOf(cause: Cause): string | undefined {
  const cost = (setting: string): number =>
    2 * Number(setting.includes("mkForce")) + Number(!/\.enable =/.test(setting));
  const settings = withCauses(cause).flatMap(({ undoneBy }) => undoneBy ?? []);
  return settings.sort((left, right) => cost(left) - cost(right))[0];
}

/** Of several defaults that lie behind one thing, the one that is best turned off is enough to tell. */
export function telling(causes: readonly Cause[]): Cause[] {
  const [first] = causes;
  const off = first && offSwitchOf({ ...first, undoneBy: undefined, causes });
  return causes.filter((cause) => off === undefined || offSwitchOf(cause) === off).slice(0, 1);
}
