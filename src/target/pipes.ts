// A read from a pipe or a terminal may block for good, where no cancel reaches it, and cannot be repeated.
import { statSync } from "node:fs";
import { type Bytes, toBuffer } from "../../evaluator/base/bytes.ts";
import { NixError } from "../../evaluator/errors/error.ts";
import type { Host } from "../../evaluator/host/host.ts";

export class PipeRefused extends NixError {}

function isPipe(path: Bytes): boolean {
  try {
    const stats = statSync(toBuffer(path));
    return !stats.isFile() && !stats.isDirectory() && path !== "/dev/null";
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

/** Files named `*.nix` are too many to check. */
export function refusingPipes(host: Host): Host {
  const readFile = (path: Bytes): Buffer => {
    if (path.endsWith(".nix") || !isPipe(path)) return host.readFile(path);
    throw new PipeRefused(`'${path}' is a pipe or a device, which only 'nixplore eval' reads`);
  };
  return { ...host, readFile };
}
