// What the parts of the benchmark run, and how often.
import { resolve } from "node:path";
import { bundlePath } from "../../src/runtime/bundles.ts";

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

export const THIS_BUILD = bundlePath("nixplore.cjs");

/** The `dist/nixplore.cjs` of another checkout, such as a release, to measure in the same run. It may lack newer flags. */
export const OTHER_BUILD = process.env.BENCH_OTHER ? resolve(process.env.BENCH_OTHER) : undefined;

export const commandOf = (build: string, ...args: string[]): string[] => [process.execPath, build, ...args];

/** Every other round goes backwards, so that a machine that drifts favours nobody. */
export const inTurn = <T>(turns: readonly T[], round: number): T[] => (round % 2 ? turns.toReversed() : [...turns]);
