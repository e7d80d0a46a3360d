import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folder that holds package.json, whether this code runs from `dist/` or from source. */
export function packageRoot(): string {
  let folder = import.meta.dirname;
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** Where the build put a bundle: `NAME.cjs` for `NAME.entry.ts` or `.tsx`. */
export function bundlePath(file: string): string {
  return join(packageRoot(), "dist", file);
}
