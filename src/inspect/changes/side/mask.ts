import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import { parseDrvName } from "../../../../evaluator/formats/versions.ts";
import { nameOf, storePathOf } from "../../../../evaluator/store/paths.ts";
import { STORE_PATH } from "../../diff/text.ts";

export type Mask = (text: Bytes) => Bytes;

const withoutOutput = (name: Bytes): Bytes => name.replace(/-[a-z]+$/, "");

/**
 * Takes out of a text what only follows from another change: the hash of each store path, and the version of a package
 * that has been upgraded. `closures` holds the store paths of each side. A version that both have is a choice, and stays.
 */
export function maskFor(closures: readonly (readonly Bytes[])[]): Mask {
  const names = closures.map((paths) => new Set(paths.map((path) => withoutOutput(nameOf(storePathOf(path) ?? path)))));
  const masked = new Map<Bytes, Bytes>();
  const maskPath = (path: Bytes): Bytes => {
    const full = nameOf(path);
    const { name, version } = parseDrvName(full);
    const base = withoutOutput(full);
    return /^\d/.test(version) && !names.every((side) => side.has(base)) ? name + full.slice(base.length) : full;
  };
  return (text) =>
    text.replace(STORE_PATH, (path) => {
      const known = masked.get(path) ?? `/nix/store/-${maskPath(path)}`;
      masked.set(path, known);
      return known;
    });
}
