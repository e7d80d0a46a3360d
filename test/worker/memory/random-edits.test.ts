// Whatever is edited, a remembered answer is what an evaluation with no cache gives.
import { expect, test } from "vitest";
import { Random } from "../../compare/random.ts";
import { PART_NAMES, Project } from "./project.ts";
import { aMinuteLater, runEval, sandbox } from "./support.ts";

/** `EDIT_SEED` tries other edits, and `EDIT_STEPS` more of them. */
const SEED = Number(process.env.EDIT_SEED ?? 1);
const STEPS = Number(process.env.EDIT_STEPS ?? 30);
const TIMEOUT = STEPS * 10_000;

const CASES = [
  { kind: "file", hasStamps: true },
  { kind: "flake", hasStamps: false },
];

test.each(CASES)("eval of a $kind, with stamps: $hasStamps", { timeout: TIMEOUT }, async ({ kind, hasStamps }) => {
  const box = await sandbox();
  const random = new Random(SEED + kind.length);
  const project = new Project(box, random);
  const names = random.shuffled([...PART_NAMES, ...(kind === "flake" ? ["state", "source", "date"] : [])]);
  const target = kind === "flake" ? ["./project"] : ["-f", "project", "--arg", "unused", "0"];
  // Few questions, so that each is asked again after few edits, and each of them has several parts.
  const questions = [0, 1, 2].map(
    (rest) => `all: { inherit (all) ${names.filter((_, at) => at % 3 === rest).join(" ")}; }`,
  );
  const [history, hits] = [[] as string[], [] as boolean[]];
  for (let step = 0; step < STEPS; step++) {
    history.push(project.edit());
    const args = [...target, "--apply", random.pick(questions)];
    const env = { ...project.env, ...(hasStamps ? aMinuteLater(box) : {}) };
    const { isHit, ...remembered } = await runEval(box, args, env);
    expect(remembered, history.join("; ")).toEqual(await box.nixplore(["eval", "--no-cache", ...args], env));
    expect(remembered.status, remembered.stderr).toBe(0);
    hits.push(isHit);
  }
  expect(new Set(hits)).toEqual(new Set([true, false]));
});
