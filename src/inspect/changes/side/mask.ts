import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import { parseDrvName } from "../../../../evaluator/formats/versions.ts";
import { nameOf, storePathOf } from "../../../../evaluator/store/paths.ts";
import { both, type Sides } from "../../diff/pair.ts";
import { remembering } from "../../diff/recipe.ts";
import { STORE_PATH } from "../../diff/text.ts";

export type Mask = (text: Bytes) => Bytes;

/** A name in the store as a package's name, its version, and the name of an output with its dash. */
function split(full: Bytes): [name: Bytes, version: Bytes, output: Bytes] {
  const { name, version } = parseDrvName(full);
  const [, number, output = ""] = /^(\d.*?)(-[a-z]+)?$/.exec(version) ?? [];
  return number === undefined ? [full, "", ""] : [name, number, output];
}

/**
 * Takes out of a text what only follows from another change: the hash of each store path, and the version of a package
 * that has been upgraded. `closures` holds the store paths of each side. Between versions that both have, a text chooses.
 */
export function maskFor(closures: Sides<readonly Bytes[]>): Mask {
  const names = both(closures, (paths) => paths.map((path) => split(nameOf(storePathOf(path) ?? path))));
  const versions = both(names, (side) => new Set(side.map(([name, version]) => `${name} ${version}`)));
  const isMoved = ([name, version]: readonly Bytes[]): boolean =>
    !versions.every((side) => side.has(`${name} ${version}`));
  const moved = new Set(
    names
      .flat()
      .filter(isMoved)
      .map(([name]) => name),
  );
  const maskPath = remembering((path) => {
    const [name, version, output] = split(nameOf(path));
    return `/nix/store/-${moved.has(name) || isMoved([name, version]) ? name + output : nameOf(path)}`;
  });
  return (text) => text.replace(STORE_PATH, maskPath);
}
