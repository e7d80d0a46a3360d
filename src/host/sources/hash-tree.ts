import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";
import { encode } from "../../../evaluator/base/bytes.ts";
import { writeNar } from "../../../evaluator/store/nar.ts";
import { nodeFiles } from "../files/node-host.ts";

/** The NAR hash of a real folder, in SRI form, and the size of that NAR. */
export function hashTree(root: string, poll = (): void => {}): { narHash: string; bytes: number } {
  const hash = createHash("sha256");
  let bytes = 0;
  writeNar({ ...nodeFiles, poll }, encode(root), undefined, (chunk) => {
    hash.update(chunk);
    bytes += chunk.length;
  });
  return { narHash: `sha256-${hash.digest("base64")}`, bytes };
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
