import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";
import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { type TreeReader, writeNar } from "../../../evaluator/store/nar.ts";
import { nodeFiles } from "../files/node-host.ts";
import { entriesOf, infoOfMember, type Member, type PackFile } from "../files/pack-file.ts";

interface TreeHash {
  /** In SRI form. */
  readonly narHash: string;
  /** The size of the NAR. */
  readonly bytes: number;
}

function hashWith(reader: TreeReader, root: Bytes): TreeHash {
  const hash = createHash("sha256");
  let bytes = 0;
  writeNar(reader, root, undefined, (chunk) => {
    hash.update(chunk);
    bytes += chunk.length;
  });
  return { narHash: `sha256-${hash.digest("base64")}`, bytes };
}

export const hashTree = (root: string): TreeHash => hashWith({ ...nodeFiles, poll: () => {} }, encode(root));

export function hashPack(pack: PackFile, poll: () => void): TreeHash {
  const member = (path: Bytes): Member => pack.find(path.slice(1)) as Member;
  const reader: TreeReader = {
    poll,
    stat: (path) => infoOfMember(member(path)),
    readFile: (path) => pack.read(member(path)),
    readLink: (path) => pack.read(member(path)).toString("latin1"),
    readDirectory: (path) => entriesOf(pack.list(path.slice(1)) ?? new Map()),
  };
  return hashWith(reader, "/");
}

/** SHA-256, in base 16. */
export function hashFile(path: string): string {
  const hash = createHash("sha256");
  const buffer = Buffer.allocUnsafe(1 << 18);
  const descriptor = openSync(path, "r");
  try {
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      hash.update(buffer.subarray(0, size));
    }
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex");
}
