/**
 * Where `eval` runs. A worker takes longer to start and stop than Node itself, and real programs fit the main thread, so
 * that goes first. Its stack is small, though, and its heap cannot be filled without a crash: an evaluation that
 * outgrows either starts again in a worker, if that has more room. So does one that meets a pipe, which can be read
 * only once.
 */
import { getHeapStatistics } from "node:v8";
import { type Bytes, toBuffer } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { asNixError, NestedTooDeeply, OutOfMemory, StackOverflow } from "../../../evaluator/errors/error.ts";
import { threadCache } from "../../host/cache/thread-cache.ts";
import { showFetchProgress } from "../../host/sources/progress.ts";
import { describeFailure } from "../../inspect/failures/report.ts";
import { writeError, writeOutput } from "../../runtime/output.ts";
import { collectNow, collectSeldom, tuneEngine } from "../../runtime/tune.ts";
import { describeFullHeap, heapLimitMb } from "../../runtime/workers.ts";
import type { Hooks } from "../../target/evaluator.ts";
import { identityOf, mayRemember } from "../../target/identity.ts";
import { PipeRefused } from "../../target/pipes.ts";
import { Memory } from "../memory/memory.ts";
import { type EvalRequest, evaluate } from "./evaluate.ts";

export interface Handover {
  readonly request: EvalRequest;
  /** How often each trace and warning was printed already. */
  readonly printed: Map<Bytes, number>;
}

/** What the main thread keeps free, in bytes: more than can be allocated between two polls. */
const HEADROOM = 600 << 20;
/** A collection that leaves less than this above the headroom would soon have to be repeated. */
const WORTH_GOING_ON = 300 << 20;

/** At the first poll: a small expression is done before then. */
const tune = once(() => {
  tuneEngine();
  collectSeldom();
});

const printLine = (text: Bytes): void => writeError(toBuffer(`${text}\n`));

/** Prints the value or the error, and returns the exit status. An error that `passOn` picks is thrown instead. */
function run(request: EvalRequest, hooks: Hooks, passOn: (error: unknown) => boolean): number {
  const { spec, ...question } = request;
  const key = JSON.stringify(question);
  const name = mayRemember(spec) ? identityOf(spec) + key : undefined;
  const memory = new Memory(spec, hooks, { name, onFetcher: showFetchProgress });
  try {
    const output = memory.recall<Bytes>(key, true)?.answer ?? memory.keep(key, () => evaluate(memory.target, request));
    writeOutput(toBuffer(output));
    memory.save();
    return 0;
  } catch (error) {
    if (!memory.isOpen || passOn(error)) throw error;
    printLine(describeFailure(memory.target.evaluator, error, request.showTrace));
    return 1;
  } finally {
    memory.abort();
    threadCache()?.flush();
  }
}

const heapSizeMb = (): number => Math.floor(getHeapStatistics().heap_size_limit / 2 ** 20);

function freeHeap(): number {
  const { heap_size_limit: limit, used_heap_size: used } = getHeapStatistics();
  return limit - used;
}

function guardHeap(): void {
  tune();
  if (freeHeap() > HEADROOM) return;
  collectNow();
  if (freeHeap() < HEADROOM + WORTH_GOING_ON)
    throw new OutOfMemory(describeFullHeap(heapSizeMb() - ((HEADROOM + WORTH_GOING_ON) >> 20)));
}

function needsWorker(error: unknown): boolean {
  const failure = asNixError(error) ?? error;
  if (failure instanceof OutOfMemory) return heapLimitMb() > heapSizeMb();
  return failure instanceof StackOverflow || failure instanceof NestedTooDeeply || failure instanceof PipeRefused;
}

/** The exit status, or what a worker needs to take over. */
export function tryOnMainThread(request: EvalRequest): number | Handover {
  const printed = new Map<Bytes, number>();
  const log: Hooks["log"] = ({ text }) => {
    printLine(text);
    printed.set(text, (printed.get(text) ?? 0) + 1);
  };
  try {
    return run(request, { log, poll: guardHeap }, needsWorker);
  } catch (error) {
    if (!needsWorker(error)) throw error;
  }
  collectNow();
  return { request, printed };
}

export function finishInWorker({ request, printed }: Handover): number {
  const log: Hooks["log"] = ({ text }) => {
    const times = printed.get(text) ?? 0;
    if (times === 0) printLine(text);
    else printed.set(text, times - 1);
  };
  return run(request, { log, poll: tune, readsPipes: true }, () => false);
}
