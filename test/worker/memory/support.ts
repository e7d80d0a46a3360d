import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { Loads } from "../../../src/worker/explorer/loads.ts";
import { specOf } from "../../support/evaluate.ts";
import { Sandbox } from "../../support/sandbox.ts";

export async function sandbox() {
  const box = await Sandbox.create();
  onTestFinished(() => box.remove());
  return box;
}

export function ledgers(box: Sandbox): string[] {
  const folder = box.path("cache/nixplore/answers");
  return existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
}

/** An evaluation that succeeds replaces its ledger, so a run that leaves them all in place evaluated nothing. */
export async function runEval(box: Sandbox, args: string[], env = {}) {
  const births = () => ledgers(box).map((path) => `${statSync(path).ino} ${statSync(path).birthtimeMs}`);
  const before = births().join();
  const run = await box.nixplore(["eval", ...args], env);
  return { ...run, isHit: run.status === 0 && before !== "" && births().join() === before };
}

/** An environment in which Node's clock is a minute ahead, so that every file is old enough for a stamp. */
export function aMinuteLater(box: Sandbox) {
  const folder = box.write("clock", { "later.cjs": "const { now } = Date; Date.now = () => now() + 60_000;" });
  return { NODE_OPTIONS: `--require ${folder}/later.cjs` };
}

/** Makes the sandbox this thread's machine, until the test ends. */
export function enter(box: Sandbox, env = {}): void {
  for (const [name, value] of Object.entries({ ...box.env, ...env })) vi.stubEnv(name, value as string);
  onTestFinished(() => void vi.unstubAllEnvs());
}

export const at = (path: string) => ({ steps: path === "" ? [] : parsePath(path).steps });

/** The explorer's worker without its thread. Every answer is saved at once. */
export class Launch {
  lines: string[] = [];
  stale = [];
  isOutdated = false;
  /** Whether the last answer was evaluated, and not recalled. */
  wasEvaluated = false;
  private readonly loads: Loads;
  private started = 0;
  private shown = 0;

  constructor(target, options = {}) {
    this.loads = new Loads(specOf(target, { useEvalCache: true, ...options }), false, {
      log: ({ text }) => this.lines.push(text),
      onProgress() {},
      onAnswer: (memory) => {
        this.wasEvaluated = memory.isUnsaved;
        memory.save();
      },
      onOutdated: () => {
        this.isOutdated = true;
      },
    });
  }

  ask(question) {
    const [job, outcomes] = [{ question, access: "download", urgent: true } as const, []];
    this.loads.follow(this.shown, [job], false);
    this.loads.run(job, (outcome) => outcomes.push(outcome));
    this.stale = outcomes.slice(0, -1).map(({ answer }) => answer);
    return outcomes.at(-1);
  }

  preview(path: string): string {
    return this.ask({ kind: "preview", selector: at(path) }).answer.text;
  }

  /** Whether the new load took over. */
  reload(path = ""): boolean {
    this.lines = [];
    const { status } = this.ask({ kind: "reload", load: ++this.started, selector: at(path), inSight: [at(path)] });
    if (status === "done") this.shown = this.started;
    return status === "done";
  }
}
