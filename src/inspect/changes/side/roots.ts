// The store objects that a value of any kind holds.
import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import { contextElements } from "../../../../evaluator/base/context.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { Attrs } from "../../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../../evaluator/values/lists.ts";
import { contextOf, isString } from "../../../../evaluator/values/strings.ts";
import { peek } from "../../../../evaluator/values/thunk.ts";
import type { Value } from "../../../../evaluator/values/value.ts";
import type { OpenTarget } from "../../../target/open.ts";
import { isModuleSystem } from "../../diff/options.ts";
import { bytesAttribute, hasAttribute } from "../../modules/read.ts";
import { attribute, textAttribute, tryForce } from "../../values/read.ts";
import { isDerivation, isOwnTree } from "./plain.ts";

export interface Roots {
  readonly paths: readonly Bytes[];
  /** Of packages that are too many to look into. */
  readonly names: readonly string[];
}

const MAX_DEPTH = 8;
const MAX_COLLECTIONS = 20_000;
const MAX_ROOTS = 2000;

/** As for `nix-env`, a set of packages inside another counts only if it asks to. */
const isPassedOver = (ev: Evaluator, set: Attrs, isAmongPackages: boolean): boolean =>
  isModuleSystem(ev, set) ||
  ((isAmongPackages || hasAttribute(ev, set, "callPackage")) && attribute(ev, set, "recurseForDerivations") !== true);

export function rootsIn(opened: OpenTarget, top: Value, reach: "evaluated" | "all"): Roots {
  const ev = opened.evaluator;
  const [packages, paths] = [new Set<Value>(), new Set<Bytes>()];
  const depths = new Map<Value, number>([[top, 0]]);
  const isPackageSet = hasAttribute(ev, top, "callPackage");
  for (const [value, depth] of depths) {
    ev.tick();
    if (isDerivation(ev, value)) packages.add(value);
    else if (isString(value)) {
      for (const { path } of contextElements(contextOf(value))) if (!isOwnTree(opened, path)) paths.add(path);
    } else if (depth < MAX_DEPTH && (isPackageSet || depths.size < MAX_COLLECTIONS)) {
      const isOpened = value instanceof Attrs && (depth === 0 || !isPassedOver(ev, value, isPackageSet));
      for (const lazy of isOpened ? value.values : isList(value) ? itemsOf(value) : []) {
        const part = reach === "all" ? tryForce(lazy) : peek(lazy);
        if (typeof part === "object" && part !== null && !depths.has(part)) depths.set(part, depth + 1);
      }
    }
  }
  const all = (read: (each: Value) => string | undefined): string[] =>
    [...packages].flatMap((each) => read(each) ?? []);
  return packages.size > MAX_ROOTS
    ? { paths: [], names: all((each) => textAttribute(ev, each, "name")) }
    : { paths: [...all((each) => bytesAttribute(ev, each, "drvPath")), ...paths], names: [] };
}
