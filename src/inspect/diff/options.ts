// What a module system's `options` say about comparing its `config`. Compared as plain sets, two NixOS systems would
// report each change again under every old name of its option, evaluate the defaults of two thousand disabled
// services, and then do it all again for each disk image and virtual machine that can be built from them.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs, makeAttrs } from "../../../evaluator/values/attrs.ts";
import { defer } from "../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { attrStep } from "../../shared/selectors/selector.ts";
import { DEFAULT_PRIORITY } from "../modules/definitions.ts";
import { bytesOf, hasAttribute, isOption, lazyAttribute } from "../modules/read.ts";
import { retirementOf } from "../modules/retired.ts";
import { asItems, attribute, textAttribute, tryForce } from "../values/read.ts";
import { both, type Manner, type Pair, SAME, type Sides } from "./pair.ts";

export function isModuleSystem(ev: Evaluator, value: Value | undefined): value is Attrs {
  return hasAttribute(ev, value, "config") && hasAttribute(ev, attribute(ev, value, "options"), "_module");
}

/** All else in the result of `evalModules` follows from `config`. */
export function configPair(ev: Evaluator, systems: Sides<Attrs>, { shelves }: Manner): Pair {
  const part = (name: string): Sides<Lazy> => both(systems, (system) => lazyAttribute(ev, system, name));
  const step = attrStep("config");
  const manner = { inConfig: true, shelves };
  return { label: "config", values: part("config"), steps: [step, step], options: part("options"), manner };
}

export function optionsBelow(ev: Evaluator, options: Lazy | undefined, name: Bytes): Lazy | undefined {
  const parent = tryForce(options);
  return parent instanceof Attrs && !isOption(ev, parent) ? parent.lookUp(ev.symbols, name) : undefined;
}

/** NixOS, nix-darwin and home-manager all declare these. */
export const looksLikeConfig = (ev: Evaluator, set: Attrs): boolean =>
  ["assertions", "warnings", "programs", "services"].every((name) => hasAttribute(ev, set, name));

/** How to compare the attributes of two sets. */
export function mannerBelow(ev: Evaluator, sets: Sides<Attrs>, { options, manner }: Pair): Manner {
  const groups = options && both(options, tryForce);
  if (!groups?.every((group) => group instanceof Attrs)) {
    return sets.every((set) => looksLikeConfig(ev, set)) ? { ...manner, inConfig: true, byName: true } : manner;
  }
  const isOff = (side: 0 | 1): boolean =>
    isLive(ev, attribute(ev, groups[side], "enable")) && attribute(ev, sets[side], "enable") === false;
  const buildsSystem = groups.every((group) => hasAttribute(ev, attribute(ev, group, "system"), "build"));
  return {
    ...manner,
    isDisabled: manner.isDisabled || (isOff(0) && isOff(1)),
    buildsSystem: manner.buildsSystem || buildsSystem,
  };
}

/** An option that is neither removed nor another name of one. */
export function isLive(ev: Evaluator, option: Value | undefined): boolean {
  if (!isOption(ev, option) || retirementOf(ev, option as Attrs) !== undefined) return false;
  return !(hasAttribute(ev, option, "apply") && textAttribute(ev, option, "description")?.startsWith("Alias of "));
}

function isSetByItsModule(ev: Evaluator, option: Value | undefined): boolean {
  const filesIn = (name: string): (Bytes | undefined)[] =>
    asItems(attribute(ev, option, name)).map((file) => bytesOf(ev, file));
  const declarations = filesIn("declarations");
  return filesIn("files").every((file) => file?.startsWith("/") && declarations.includes(file));
}

/** An entry of an option, such as a PAM rule, that is switched off on both sides and so does nothing to the system. */
export function isSwitchedOff(ev: Evaluator, sets: Sides<Attrs>, { options, manner }: Pair): boolean {
  return manner.buildsSystem === true && !options && sets.every((set) => attribute(ev, set, "enable") === false);
}

/** Of all that NixOS can build from a configuration, the system itself. */
function onlyToplevel(ev: Evaluator, build: Lazy | undefined): Lazy {
  return makeAttrs(ev.symbols, [["toplevel", defer(() => lazyAttribute(ev, tryForce(build), "toplevel"))]]);
}

/** Adjusts a pair that has reached an option. */
export function underOption(ev: Evaluator, pair: Pair): Pair {
  const { manner, values, label } = pair;
  if (manner.inConfig && label === "build" && values.every((build) => hasAttribute(ev, tryForce(build), "toplevel"))) {
    return { ...pair, options: undefined, values: both(values, (build) => onlyToplevel(ev, build)) };
  }
  const options = pair.options && both(pair.options, tryForce);
  if (!options?.every((option) => isOption(ev, option))) return pair;
  const all = (name: string, test: (value: Value | undefined) => boolean): boolean =>
    options.every((option) => test(attribute(ev, option, name)));
  const skipped = { ...pair, verdict: SAME };
  if (options.every((option) => !isLive(ev, option))) return skipped;
  // What internal options do shows in the system that is built.
  if (manner.buildsSystem && label !== "warnings" && all("internal", (internal) => internal === true)) return skipped;
  const isUnset = all("highestPrio", (priority) => typeof priority === "number" && priority >= DEFAULT_PRIORITY);
  const isSideline = manner.isDisabled || all("visible", (visible) => visible === "shallow");
  if (isSideline && (isUnset || options.every((option) => isSetByItsModule(ev, option)))) return skipped;
  const defined = both([0, 1], (side) =>
    attribute(ev, options[side], "isDefined") === false ? undefined : values[side],
  );
  return { ...pair, values: defined, options: undefined, manner: { ...manner, byName: isUnset } };
}
