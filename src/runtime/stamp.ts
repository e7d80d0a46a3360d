import { type Stats, statSync } from "node:fs";

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const stampOf = (stat: Stats | undefined): string =>
  stat ? `${stat.ino}:${stat.size}:${stat.mtimeMs}:${stat.ctimeMs}` : "";

/** Changes when the file is written, replaced, made or removed, or when a folder's entries change. */
export const fileStamp = (path: string): string => stampOf(statOf(path));
