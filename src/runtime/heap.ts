/**
 * The heap of a command that evaluates one thing and ends, steered from the evaluation's polls. The main thread's needs
 * most care: its sizes are fixed before our code runs, and V8 aborts the process when it is full.
 */
import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import { collectNow, tuneEngine } from "./tune.ts";
import { setFlag } from "./v8-flags.ts";
import { heapLimitMb } from "./workers.ts";

const MB = 2 ** 20;
/** What stays free below V8's own limit: more than can be allocated between two polls. */
const HEADROOM_MB = 600;
/** A collection that leaves the heap fuller than this would soon have to be repeated. */
const WORTH_GOING_ON = 0.9;
/** Any machine has this much, and asking takes time. */
const SURELY_FITS = 32 * MB;
const POLLS_PER_STEERING = 8;
/** From here on, garbage left lying would cost more than collecting it. */
const LARGE_HEAP = 1000 * MB;

/**
 * Most of the heap stays alive, so full collections find little. The first comes at about 20 MB, and this puts the second
 * near 400 MB, where Nix has its first.
 */
let growthPercent = 2000;
let polls = 0;
let roomMb: number | undefined;
const flags = new Map<string, number>();

const usedBytes = (): number => getHeapStatistics().used_heap_size;

function adjust(flag: string, value: number): void {
  if (flags.get(flag) !== value) setFlag(`--${flag}=${value}`);
  flags.set(flag, value);
}

/**
 * On Node 24 the young generation doubles until its two halves hold 128 MB, however small the rest is. Its limit can no
 * longer be set, but its factor of growth can.
 */
function steerYoungGeneration(used: number): void {
  const young = getHeapSpaceStatistics().find(({ space_name: name }) => name === "new_space");
  if (young === undefined) return;
  const half = Math.round((young.space_used_size + young.space_available_size) / MB);
  // In megabytes. A larger half would save less in collections than its fresh pages cost.
  const wanted = used < 40 * MB ? 4 : used < 400 * MB ? 8 : used < LARGE_HEAP ? 16 : 64;
  adjust("semi-space-growth-factor", half > wanted / 2 ? 1 : 2);
}

/** How much the evaluation may hold here. */
export function mainHeapMb(): number {
  roomMb ??= Math.min(heapLimitMb(), Math.floor(getHeapStatistics().heap_size_limit / MB) - HEADROOM_MB);
  return roomMb;
}

/** For work that is known to keep what it allocates: no second full collection comes before the heap is large. */
export function expectLargeHeap(): void {
  growthPercent = 5000;
}

/** Call it at each poll. A small expression is done before the first, and never pays for the tuning. */
export function tendHeap(): void {
  if (polls === 0) tuneEngine();
  if (polls++ % POLLS_PER_STEERING !== 0) return;
  const used = usedBytes();
  adjust("heap-growing-percent", used < LARGE_HEAP ? growthPercent : 100);
  steerYoungGeneration(used);
}

/** For each poll of the main thread. */
export function isMainHeapFull(): boolean {
  const used = usedBytes();
  if (used < SURELY_FITS || used < mainHeapMb() * MB) return false;
  collectNow();
  return usedBytes() > mainHeapMb() * MB * WORTH_GOING_ON;
}
