/**
 * Where `eval` runs. A worker takes longer to start and stop than Node itself, and real programs fit the main thread, so
 * that goes first. Its stack is small, though, and its heap cannot be filled without a crash: an evaluation that
 * outgrows either starts again in a worker, if that has more room. So does one that meets a pipe, which can be read
 * only once.
 */
import { type Bytes, toBuffer } from "../../../evaluator/base/bytes.ts";
import { asNixError, NestedTooDeeply, OutOfMemory, StackOverflow } from "../../../evaluator/errors/error.ts";
import { threadCache } from "../../host/cache/thread-cache.ts";
import { showFetchProgress } from "../../host/sources/progress.ts";
import { describeFailure } from "../../inspect/failures/report.ts";
import { expectLargeHeap, isMainHeapFull, mainHeapMb, tendHeap } from "../../runtime/heap.ts";
import { writeError, writeOutput } from "../../runtime/output.ts";
import { collectNow } from "../../runtime/tune.ts";
import { describeFullHeap, heapLimitMb } from "../../runtime/workers.ts";
import type { Hooks } from "../../target/evaluator.ts";
import { identityOf, mayRemember } from "../../target/identity.ts";
import { PipeRefused } from "../../target/pipes.ts";
import { Scope } from "../../target/scope.ts";
import { Memory } from "../memory/memory.ts";
import { type EvalRequest, evaluate } from "./evaluate.ts";

export interface Handover {
  readonly request: EvalRequest;
  /** How often each trace and warning was printed already. */
  readonly printed: Map<Bytes, number>;
}

const printLine = (text: Bytes): void => writeError(toBuffer(`${text}\n`));

class LeftToWorker extends Error {}

/** A whole system may outgrow the main thread's heap, and takes so long that a worker's start does not show. */
const isWholeSystem = ({ spec, attr, apply }: EvalRequest): boolean =>
  /\btoplevel\b/.test(JSON.stringify([spec.target, attr, apply]));

/** Prints the value or the error, and returns the exit status. On the main thread, what needs a worker is thrown. */
function run(request: EvalRequest, hooks: Hooks, isOnMainThread: boolean): number {
  const { spec, ...question } = request;
  const key = JSON.stringify([question, question.apply !== undefined && spec.cwd]);
  const name = mayRemember(spec) ? identityOf(spec) + key : undefined;
  const memory = new Memory(spec, hooks, { name, onFetcher: showFetchProgress });
  try {
    const recalled = memory.recall<Bytes>(key, true);
    if (!recalled && isOnMainThread && isWholeSystem(request)) throw new LeftToWorker();
    writeOutput(toBuffer(recalled?.answer ?? memory.keep(key, () => evaluate(memory.target, request))));
    memory.save();
    return 0;
  } catch (error) {
    if (!memory.isOpen || (isOnMainThread && needsWorker(error))) throw error;
    const { target } = memory;
    const where = { scope: new Scope(target), selector: { steps: [...target.start, ...request.attr] } };
    printLine(describeFailure(target.evaluator, error, request.showTrace, where));
    return 1;
  } finally {
    memory.abort();
    threadCache()?.flush();
  }
}

function guardHeap(): void {
  tendHeap();
  if (isMainHeapFull()) throw new OutOfMemory(describeFullHeap(mainHeapMb()));
}

function needsWorker(error: unknown): boolean {
  const failure = asNixError(error) ?? error;
  if (failure instanceof OutOfMemory) return heapLimitMb() > mainHeapMb();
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
    return run(request, { log, poll: guardHeap }, true);
  } catch (error) {
    if (error instanceof LeftToWorker) return { request, printed };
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
  if (isWholeSystem(request)) expectLargeHeap();
  return run(request, { log, poll: tendHeap, readsPipes: true }, false);
}
