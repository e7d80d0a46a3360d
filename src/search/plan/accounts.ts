// What the planner keeps about each folder, and the time that it grants one child.
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Entries, Folder } from "../index/entries.ts";
import { holdsHosts } from "../index/findings.ts";
import { isAround } from "../ranking/alike.ts";
import { folderCost } from "../ranking/standing.ts";
import type { Wish } from "./bounds.ts";

export enum Stage {
  Names,
  Descriptions,
  Retries,
}

/** Children of one folder that wait together. */
export interface Batch {
  readonly folder: Folder;
  readonly stage: Stage;
  /** A stack: the next is last. */
  readonly places: number[];
  /** How much of a job one child fills. */
  readonly weight: number;
}

/** What is known about describing one folder. */
export interface Account {
  readonly cost: number;
  readonly isInLargeSet: boolean;
  /** The module system that it is, or lies in. */
  readonly host: Folder | undefined;
  /** For a module system: how many children are queued in it. */
  queued: number;
  wish?: Wish;
  /** Work left before an unmarked package set is given up. */
  allowance: number;
  /** How many children were slow of late. Each halves the time that the next ones get. */
  slow: number;
}

const SLICE_MS = 1000;
const SHORTEST_SLICE_MS = 25;
const LONG_SLICE_MS = 6000;
/** A module system may check all of its modules before it gives anything. */
const HOST_SLICE_MS = 45_000;
const LARGE_SET = 500;
const FIRST_ALLOWANCE = 150;
/** Puts the host that the user is in before the others. */
const ELSEWHERE = 100;

/** `above` is the account of its parent, and `near` is where the user is. */
export function openAccount(entries: Entries, folder: Folder, above: Account | undefined, near: Selector): Account {
  const isLarge = folder.keys.length >= LARGE_SET || above?.isInLargeSet === true;
  const isHost = folder.terrain === "system" || (!above && ["options", "instances"].includes(folder.terrain));
  const isElsewhere = isHost && !isAround(entries, folder, near);
  return {
    cost: Math.max(folderCost(entries, folder, above?.cost ?? 0), 0) + (isElsewhere ? ELSEWHERE : 0),
    host: isHost ? folder : above?.host,
    queued: 0,
    isInLargeSet: folder.terrain === "packages" && isLarge,
    allowance: folder.isMarked || folder.terrain !== "packages" ? Number.MAX_SAFE_INTEGER : FIRST_ALLOWANCE,
    slow: 0,
  };
}

export function sliceFor({ folder, stage }: Batch, { slow, host }: Account): number {
  if (folder.terrain === "system" || holdsHosts(folder.path)) return HOST_SLICE_MS / 2 ** slow;
  if (stage === Stage.Retries) return LONG_SLICE_MS;
  // What a package set or a module system vouches for nearly always ends, and a second try would repeat the work of the first.
  const isTrusted = (stage === Stage.Descriptions || host !== undefined) && folder.isMarked && slow === 0;
  return isTrusted ? LONG_SLICE_MS : Math.max(SLICE_MS / 2 ** slow, SHORTEST_SLICE_MS);
}
