// What a search knows an entry to be. An index on disk holds positions in this list.

export const KINDS = [
  /** Only its name is known. */
  "unknown",
  "package",
  "function",
  "option",
  /** Removed, renamed or internal. */
  "hidden option",
  "set",
  "list",
  "value",
  /** A set that is searched elsewhere: a cycle, or another copy of the whole package set. */
  "copy",
  "error",
  /** Ran out of time once, and may get a longer try. */
  "slow",
  /** Ran out of time for good, or crashed its crawler. */
  "endless",
  /** Needs a download or a build. */
  "blocked",
] as const;

export type Kind = (typeof KINDS)[number];
