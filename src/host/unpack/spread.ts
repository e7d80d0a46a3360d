import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { type Bytes, encode, toBuffer } from "../../../evaluator/base/bytes.ts";
import { type Member, modeOf, type PackFile } from "../files/pack-file.ts";

/** A name is taken, as `readme` is by `README` where case is folded, or the file system cannot spell it. */
const UNFIT = ["EEXIST", "ENAMETOOLONG", "EILSEQ", "EINVAL", "ENOENT", "EPERM", "ERR_INVALID_ARG_VALUE"];

/**
 * Writes a pack out as the folder `root`. False if the file system cannot hold this tree as it is.
 * Invariant: each step makes something new, in a folder that an earlier step made, so no write follows a symlink.
 */
export function spread(pack: PackFile, root: string, checkpoint: () => void): boolean {
  function write(relative: Bytes, member: Member): void {
    checkpoint();
    const path = toBuffer(`${encode(root)}/${relative}`);
    if (member[0] === "directory") {
      mkdirSync(path);
      for (const [name, each] of pack.list(relative) ?? []) write(relative === "" ? name : `${relative}/${name}`, each);
    } else if (member[0] === "symlink") symlinkSync(pack.read(member), path);
    else writeFileSync(path, pack.read(member), { flag: "wx", mode: modeOf(member) });
  }
  try {
    write("", pack.find("") as Member);
    return true;
  } catch (error) {
    if (UNFIT.includes((error as NodeJS.ErrnoException).code ?? "")) return false;
    throw error;
  }
}
