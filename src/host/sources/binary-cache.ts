// Lays store objects out as a binary cache. Being content-addressed, they need no signature, so any user may add them.
import { createHash } from "node:crypto";
import { closeSync, openSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { StoreObject } from "../../../evaluator/host/fetcher.ts";

const ADDRESS_PREFIX = { text: "text:", flat: "fixed:", nar: "fixed:r:" };

export function writeBinaryCache(folder: string, objects: readonly StoreObject[]): void {
  writeFileSync(join(folder, "nix-cache-info"), "StoreDir: /nix/store\n");
  for (const object of objects) {
    const id = basename(object.path).slice(0, 32);
    const hash = createHash("sha256");
    const descriptor = openSync(join(folder, `${id}.nar`), "w");
    let size = 0;
    try {
      object.writeNar((chunk) => {
        writeFileSync(descriptor, chunk);
        hash.update(chunk);
        size += chunk.length;
      });
    } finally {
      closeSync(descriptor);
    }
    const info = [
      `StorePath: ${object.path}`,
      `URL: ${id}.nar`,
      "Compression: none",
      `NarHash: sha256:${hash.digest("hex")}`,
      `NarSize: ${size}`,
      `References: ${object.references.map((path) => basename(path)).join(" ")}`,
      `CA: ${ADDRESS_PREFIX[object.method]}${object.hash}`,
    ];
    writeFileSync(join(folder, `${id}.narinfo`), `${info.join("\n")}\n`);
  }
}
