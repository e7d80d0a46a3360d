// Outputs whose paths only a build can tell: those of content-addressed and impure derivations, and of all that
// depends on them. Such an output has an empty path, and a placeholder stands for it in strings.
import type { Bytes } from "../base/bytes.ts";
import type { Output } from "./derivation.ts";
import { hashOf, toNix32 } from "./hash.ts";
import { hashPartOf, type Method, nameOf, placeholder } from "./paths.ts";

export function floatingOutputs(
  names: readonly Bytes[],
  isImpure: boolean,
  method: Method,
  algorithm: Bytes,
): Output[] {
  const hashAlgorithm = `${method === "nar" ? "r:" : ""}${algorithm}`;
  return names.toSorted().map((name) => ({ name, path: "", hashAlgorithm, hash: isImpure ? "impure" : "" }));
}

/** What the derivation's own builder finds in the output's variable. */
export const variableOf = ({ name, path, hashAlgorithm }: Output): Bytes =>
  path || (hashAlgorithm === "" ? "" : placeholder(name));

/** What `outPath` is. */
export function outputText(drvPath: Bytes, { name, path }: Output): Bytes {
  if (path !== "") return path;
  const fullName = nameOf(drvPath).slice(0, -".drv".length) + (name === "out" ? "" : `-${name}`);
  return `/${toNix32(hashOf("sha256", `nix-upstream-output:${hashPartOf(drvPath)}:${fullName}`).digest)}`;
}
