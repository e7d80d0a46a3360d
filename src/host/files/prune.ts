import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { statOf } from "../../runtime/stamp.ts";

/**
 * Keeps a cache's folder within bounds by removing what was modified longest ago, and so in time also what a killed
 * process left half written. The newest file always stays.
 */
export function pruneFolder(folder: string, bounds: { readonly bytes: number; readonly files: number }): void {
  const entries = readdirSync(folder).map((name) => {
    const path = join(folder, name);
    const { size = 0, mtimeMs = 0 } = statOf(path) ?? {};
    return { path, size, mtimeMs };
  });
  let bytes = 0;
  for (const [at, { path, size }] of entries.sort((a, b) => b.mtimeMs - a.mtimeMs).entries()) {
    bytes += size;
    if (at > 0 && (bytes > bounds.bytes || at >= bounds.files)) rmSync(path, { force: true, recursive: true });
  }
}
