// Which values are folders to search, and how the crawler gets from a folder to its children.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isFunctor } from "../../../evaluator/values/callable.ts";
import { isList, itemsOf, type List } from "../../../evaluator/values/lists.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { hasAttribute, isOption, setAt } from "../../inspect/modules/read.ts";
import { attribute, looksLikeDerivation, textAttribute } from "../../inspect/values/read.ts";
import type { Key, Terrain } from "../index/findings.ts";

/** A folder that is a plain value. */
export interface Place {
  readonly parent: Place | undefined;
  readonly content: Attrs | List;
  readonly terrain: Terrain;
  /** How many folders lie between it and its package set. */
  readonly depth: number;
  /** Whether `recurseForDerivations` leads all the way to it. */
  readonly isMarked: boolean;
  /** Whether it lies in a value of a module system. */
  readonly isInSystem?: boolean;
}

const SCOPE_NAMES = ["callPackage", "newScope", "overrideScope", "recurseForDerivations"];
const SYSTEM_NAMES = ["_module", "extendModules", "pkgs"];
const LIBRARY_NAMES = ["trivial", "attrsets", "evalModules"];
/** As in `haskell.packages.ghc910`. */
const DEEPEST_UNMARKED = 3;
/** The members of a set this large in a library, such as `lib.maintainers`, are records. */
const COLLECTION = 100;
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
  else if (isSystem(ev, content)) terrain = "system";
  return {
    parent,
    content,
    terrain,
    depth: 0,
    isMarked: true,
    isInSystem: parent?.isInSystem || isBareConfig(ev, content),
  };
}

/** By its names where they tell, since its options may be slow to come, or fail. */
function isSystem(ev: Evaluator, content: Attrs | List): boolean {
  const has = (name: string): boolean => hasAttribute(ev, content, name);
  if (!has("config") || !has("options")) return false;
  return SYSTEM_NAMES.some(has) || hasAttribute(ev, setAt(ev, content, "options"), "_module");
}

/** The `config` of NixOS, nix-darwin and home-manager, where it is handed on without its options. */
const isBareConfig = (ev: Evaluator, content: Attrs | List): boolean =>
  hasAttribute(ev, content, "assertions") && hasAttribute(ev, content, "warnings");

/** Whether it is a package set, a library, a flake or another system, held by a value of a module system. */
export const leadsOutOfSystem = (ev: Evaluator, { parent, terrain, content }: Place): boolean =>
  parent?.isInSystem === true && parent.terrain === "data" && isWorldOfItsOwn(ev, terrain, content);

const isWorldOfItsOwn = (ev: Evaluator, terrain: Terrain, content: Attrs | List): boolean =>
  terrain !== "data" || isBareConfig(ev, content) || textAttribute(ev, content, "_type") === "flake";

/** The folder that a part of an option's value is, if it is plain data. */
export function placeInSystem(ev: Evaluator, value: Value): Place | undefined {
  if (!(isList(value) || value instanceof Attrs) || looksLikeDerivation(ev, value)) return undefined;
  const place = freePlace(ev, undefined, value);
  return isWorldOfItsOwn(ev, place.terrain, value) ? undefined : { ...place, isInSystem: true };
}

/** The folder that the child `value` of `parent` is, if it is one. */
export function placeOf(ev: Evaluator, parent: Place, key: Key, value: Value): Place | undefined {
  if (parent.terrain === "data" && isList(value)) return freePlace(ev, parent, value);
  if (!(value instanceof Attrs)) return undefined;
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
 * Whether `place` is a folder above it again. In a package set, another instance of that folder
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

export const BOOKKEEPING: readonly Bytes[] = ["recurseForDerivations", "_module", "_freeformOptions"];

export function keysOf(ev: Evaluator, { content, terrain }: Place): readonly Bytes[] | number {
  if (!(content instanceof Attrs)) return content.length;
  const names = content.names(ev.symbols);
  return terrain === "data" ? names : names.filter((name) => !BOOKKEEPING.includes(name));
}
