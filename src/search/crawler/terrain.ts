// Which values are folders to search, and how the crawler gets from a folder to its children.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { call } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isFunctor } from "../../../evaluator/values/callable.ts";
import { isList, itemsOf, type List } from "../../../evaluator/values/lists.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { hasAttribute, isOption, itemsAttribute, setAt } from "../../inspect/modules/read.ts";
import { asText, attribute, looksLikeDerivation, textAttribute, tryForce } from "../../inspect/values/read.ts";
import type { Key, Terrain } from "../index/findings.ts";

/** A folder of the index, as the crawler holds it. */
export interface Place {
  readonly parent: Place | undefined;
  readonly content: Attrs | List;
  readonly terrain: Terrain;
  /** How many folders lie between it and its package set. */
  readonly depth: number;
  /** Whether `recurseForDerivations` leads all the way to it. */
  readonly isMarked: boolean;
  readonly placeholders?: readonly string[];
}

const SCOPE_NAMES = ["callPackage", "newScope", "overrideScope", "recurseForDerivations"];
const LIBRARY_NAMES = ["trivial", "attrsets", "evalModules"];
/** As in `haskell.packages.ghc910`. */
const DEEPEST_UNMARKED = 3;
/** The members of a set this large in a library, such as `lib.maintainers`, are records. */
const COLLECTION = 100;
/** A submodule with this many modules is the whole system again, as `virtualisation.vmVariant` is. */
const WHOLE_SYSTEM = 500;
const SMALLEST_COPY = 30;
const SAMPLES = 30;

const isMarked = (ev: Evaluator, value: Value): boolean => attribute(ev, value, "recurseForDerivations") === true;

export function childAt(ev: Evaluator, { content, terrain }: Place, key: Key): Value {
  if (typeof key === "number") return force(itemsOf(content as List)[key]);
  return force((content as Attrs).lookUp(ev.symbols, terrain === "system" ? "options" : key) ?? null);
}

/** A value outside any package set or module system. */
export function freePlace(ev: Evaluator, parent: Place | undefined, content: Attrs | List): Place {
  if (LIBRARY_NAMES.every((name) => hasAttribute(ev, content, name))) {
    return { parent, content, terrain: "library", depth: 1, isMarked: true };
  }
  let terrain: Terrain = "data";
  if (SCOPE_NAMES.some((name) => hasAttribute(ev, content, name))) terrain = "packages";
  else if (hasAttribute(ev, content, "config") && hasAttribute(ev, setAt(ev, content, "options"), "_module")) {
    terrain = "system";
  }
  return { parent, content, terrain, depth: 0, isMarked: true };
}

export function optionsPlace(ev: Evaluator, parent: Place | undefined, options: Attrs): Place | undefined {
  const place = { parent, terrain: "options", depth: 0, isMarked: true } as const;
  if (!isOption(ev, options)) return { ...place, content: options };
  const type = setAt(ev, options, "type");
  if (isHidden(ev, options) || itemsAttribute(ev, type, "getSubModules").length >= WHOLE_SYSTEM) return undefined;
  const content = attempt(() => call(ev, attribute(ev, type, "getSubOptions") ?? null, []));
  if (content instanceof NixError || !(content instanceof Attrs)) return undefined;
  // Every option knows its own path, placeholders included.
  const first = content.entries(ev.symbols).find(([name]) => name === "_module")?.[1];
  const path = itemsAttribute(ev, setAt(ev, tryForce(first), "args"), "loc").map(
    (step) => asText(tryForce(step)) ?? "",
  );
  return { ...place, content, placeholders: path.slice(0, -2) };
}

export const isHidden = (ev: Evaluator, option: Attrs): boolean =>
  attribute(ev, option, "visible") === false ||
  attribute(ev, option, "internal") === true ||
  textAttribute(ev, option, "description")?.startsWith("Alias of ") === true;

/** Whether it is a group of options that are all hidden, as after the removal of a whole service. */
export function isAbandoned(ev: Evaluator, { content, terrain }: Place): boolean {
  const isGone = (member: Value | undefined): boolean =>
    member instanceof Attrs && isOption(ev, member) && isHidden(ev, member);
  return terrain === "options" && (content as Attrs).values.every((member) => isGone(tryForce(member)));
}

/** The folder that the child `value` of `parent` is, if it is one. */
export function placeOf(ev: Evaluator, parent: Place, key: Key, value: Value): Place | undefined {
  if (parent.terrain === "data" && isList(value)) return freePlace(ev, parent, value);
  if (!(value instanceof Attrs)) return undefined;
  if (parent.terrain === "system" || parent.terrain === "options") return optionsPlace(ev, parent, value);
  const isPackageSet = parent.terrain === "packages" && parent.depth === 0;
  const inner = { parent, content: value, depth: parent.depth + 1, isMarked: false };
  // `stdenv` is a derivation, but it is known for its functions.
  if (isPackageSet && (key === "lib" || key === "stdenv")) return { ...inner, terrain: "library" };
  if (looksLikeDerivation(ev, value) || isOption(ev, value)) return undefined;
  if (parent.terrain === "data") return isWrappedFunction(value) ? undefined : freePlace(ev, parent, value);
  if (parent.terrain === "packages" && parent.isMarked && isMarked(ev, value))
    return { ...inner, terrain: "packages", isMarked: true };
  const isRecord = isWrappedFunction(value) || hasAttribute(ev, value, "_type");
  const isInCollection =
    parent.terrain === "library" && parent.depth > 1 && (parent.content as Attrs).size > COLLECTION;
  if (isRecord || isInCollection || inner.depth > DEEPEST_UNMARKED) return undefined;
  return { ...inner, terrain: parent.terrain };
}

const isWrappedFunction = (attrs: Attrs): boolean => isFunctor(attrs) && attrs.size <= 4;

/**
 * Whether `place` is a folder above it again. In a package set or a module system, another instance of that folder
 * counts too, and so does the `lib` that many nested sets pass on.
 */
export function isCopy(ev: Evaluator, place: Place, key: Key): boolean {
  const { content } = place;
  const canBeInstance = !(place.isMarked && place.terrain === "packages");
  for (let above = place.parent; above; above = above.parent) {
    if (above.content === content) return true;
    if (!canBeInstance || above.terrain === "data") continue;
    const library = key === "lib" && above !== place.parent ? setAt(ev, above.content, key) : undefined;
    if (hasNamesOf(ev, content, above.content) || hasNamesOf(ev, content, library)) return true;
  }
  return false;
}

/** Tests a sample, because listing a whole package set costs more than making it. */
function hasNamesOf(ev: Evaluator, attrs: Value, original: Value | undefined): boolean {
  if (!(attrs instanceof Attrs && original instanceof Attrs)) return false;
  const names = original.names(ev.symbols);
  if (names.length < SMALLEST_COPY || attrs.weight < names.length / 2) return false;
  const sample = Array.from({ length: SAMPLES }, (_, at) => names[Math.floor(((at + 0.5) * names.length) / SAMPLES)]);
  return sample.filter((name) => hasAttribute(ev, attrs, name)).length >= SAMPLES * 0.75;
}

const SYSTEM = /^\w+-(linux|darwin|freebsd|netbsd|openbsd|cygwin|windows)$/;
const VARIANT = /^pkgs(?!Cross$)([A-Z]\w*|i686Linux|x86_64Darwin)$/;

/**
 * The children that are known to be copies without evaluating them, which would be costly: a flake's outputs for other
 * systems, the variants of nixpkgs, and what a module system has beside its options.
 */
export function isNamedCopy(ev: Evaluator, { content, terrain }: Place, key: Key): boolean {
  if (terrain === "system") return key !== "config";
  if (terrain === "packages") return VARIANT.test(String(key)) && hasAttribute(ev, content, "pkgsBuildHost");
  const { system } = ev.host;
  return terrain === "data" && key !== system && SYSTEM.test(String(key)) && hasAttribute(ev, content, system);
}

const BOOKKEEPING: readonly Bytes[] = ["recurseForDerivations", "_module", "_freeformOptions"];

export function keysOf(ev: Evaluator, { content, terrain }: Place): readonly Bytes[] | number {
  if (!(content instanceof Attrs)) return content.length;
  const names = content.names(ev.symbols);
  return terrain === "data" ? names : names.filter((name) => !BOOKKEEPING.includes(name));
}
