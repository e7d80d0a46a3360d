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

/** File times are coarse: a file changed this recently could change again and keep its stamp. */
const SETTLED_MS = 2500;

/**
 * A stamp that may stand for the contents read after it was taken. There is none for what changed a moment ago, or for
 * what has no size, as in /proc, where contents change and times do not.
 */
export const settledStamp = (stat: Stats): string | undefined =>
  stat.size > 0 && Date.now() - stat.ctimeMs > SETTLED_MS ? stampOf(stat) : undefined;
