/** What pure or restricted evaluation may read, besides the store objects that it made itself. */

import type { Bytes } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import { storePathOf } from "./paths.ts";

/** `pathExists` answers false instead. */
export class ForbiddenPath extends NixError {}

const isWithin = (folder: Bytes, path: Bytes): boolean => folder === "/" || `${path}/`.startsWith(`${folder}/`);

export class Confinement {
  private readonly objects = new Set<Bytes>();

  /** `folders` are those of the search path. */
  constructor(
    private readonly mode: "pure" | "restricted",
    private readonly folders: readonly Bytes[],
  ) {}

  allow(storePath: Bytes): void {
    this.objects.add(storePath);
  }

  /** As in Nix, the folders on the way to an allowed one are allowed too. */
  allows(path: Bytes): boolean {
    const isNear = (folder: Bytes): boolean => isWithin(folder, path) || isWithin(path, folder);
    return this.objects.has(storePathOf(path) ?? path) || this.folders.some(isNear);
  }

  check(path: Bytes): void {
    if (this.allows(path)) return;
    const mode = this.mode === "pure" ? "pure evaluation mode (use '--impure' to override)" : "restricted mode";
    throw new ForbiddenPath(`access to absolute path '${path}' is forbidden in ${mode}`);
  }
}
