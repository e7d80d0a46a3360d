import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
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
