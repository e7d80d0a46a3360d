// The thread of a command that opens a target. It prints its result or its trouble itself, and posts the exit status.
import { parentPort, workerData } from "node:worker_threads";
import { type Bytes, toBuffer } from "../../../evaluator/base/bytes.ts";
import type { LogEntry } from "../../../evaluator/host/host.ts";
import { threadCache } from "../../host/cache/thread-cache.ts";
import { describeFailure } from "../../inspect/failures/report.ts";
import { tendHeap } from "../../runtime/heap.ts";
import { writeError, writeOutput } from "../../runtime/output.ts";
import { StatusLine } from "../../runtime/status-line.ts";
import { tuneEngine } from "../../runtime/tune.ts";
import { type CommandRequest, TROUBLE } from "../../shared/protocol/command.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { type OpenTarget, openTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";

/** What a command has besides its target. */
export class Session {
  /** Set its `activity` to show progress on a terminal. */
  readonly status = new StatusLine();
  private readonly opened: OpenTarget[] = [];
  private logged: Set<Bytes> | undefined;

  readonly print = (text: string | Uint8Array): void => {
    this.status.clear();
    writeOutput(text);
  };

  /** For two evaluations of nearly the same thing, which warn of the same things. */
  dropRepeats(): void {
    this.logged = new Set();
  }

  /** That the old name of an option was read is our doing, and not the user's. */
  log({ text }: LogEntry): void {
    if (text.startsWith("trace: Obsolete option") || this.logged?.has(text)) return;
    this.logged?.add(text);
    this.status.clear();
    writeError(toBuffer(`${text}\n`));
  }

  open(spec: TargetSpec): OpenTarget {
    const { status } = this;
    const poll = (): void => {
      tendHeap();
      status.tick();
    };
    const target = openTarget(spec, { log: (entry) => this.log(entry), poll });
    target.evaluator.host.fetcher.onProgress = (line) => {
      status.wait = line;
      status.tick();
    };
    this.opened.push(target);
    return target;
  }

  close(): void {
    this.status.clear();
    for (const { evaluator } of this.opened.splice(0)) evaluator.host.fetcher.abort();
    threadCache()?.flush();
  }
}

/** The whole of a command's entry module. `run` returns the exit status; whatever it throws is trouble. */
export function serveCommand<Request extends CommandRequest>(
  run: (scope: Scope, request: Request, session: Session) => number,
): void {
  tuneEngine();
  const request = workerData as Request;
  const session = new Session();
  const target = session.open(request.spec);
  const scope = new Scope(target);
  let status = TROUBLE;
  try {
    status = run(scope, request, session);
  } catch (error) {
    const selector = { steps: [...target.start, ...(request.attr ?? [])] };
    const report = describeFailure(target.evaluator, error, request.showTrace, { scope, selector });
    session.status.clear();
    writeError(toBuffer(`${report}\n`));
  } finally {
    session.close();
  }
  parentPort?.postMessage(status);
}
