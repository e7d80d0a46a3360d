// Whatever is edited, a remembered answer is what an evaluation with no cache gives.
import { expect, onTestFinished, test, vi } from "vitest";
import { Random } from "../../compare/random.ts";
import { NAMES, Project } from "./project.ts";
import { aMinuteLater, at, enter, Launch, runEval, sandbox } from "./support.ts";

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
  const names = random.shuffled(NAMES[kind]);
  // Few questions, so that each is asked again after few edits, and each of them has several parts.
  const questions = [0, 1, 2].map(
    (rest) => `all: { inherit (all) ${names.filter((_, at) => at % 3 === rest).join(" ")}; }`,
  );
  const [history, hits] = [[] as string[], [] as boolean[]];
  for (let step = 0; step < STEPS; step++) {
    history.push(project.edit());
    const target = kind === "flake" ? ["./project"] : ["-f", "project", "--argstr", "word", project.word];
    const args = [...target, "--apply", random.pick(questions)];
    const env = { ...project.env, ...(hasStamps ? aMinuteLater(box) : {}) };
    const { isHit, ...remembered } = await runEval(box, args, env);
    expect(remembered, history.join("; ")).toEqual(await box.nixplore(["eval", "--no-cache", ...args], env));
    expect(remembered.status, remembered.stderr).toBe(0);
    hits.push(isHit);
  }
  expect(new Set(hits)).toEqual(new Set([true, false]));
});

test.each(CASES)("reloads and launches of a $kind, with stamps: $hasStamps", { timeout: TIMEOUT }, async (each) => {
  const box = await sandbox();
  const random = new Random(SEED + each.kind.length);
  const project = new Project(box, random);
  if (each.hasStamps) vi.useFakeTimers({ now: Date.now() + 3_600_000, toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const isFlake = each.kind === "flake";
  const target = isFlake
    ? { kind: "flake", ref: project.folder, fragment: "" }
    : { kind: "file", path: project.folder };
  const names: string[] = NAMES[each.kind];
  const [history, evaluated] = [[] as string[], new Set<boolean>()];
  let launch: Launch | undefined;
  for (let step = 0; step < (isFlake ? 1 : 3) * STEPS; step++) {
    history.push(project.edit());
    enter(box, project.env);
    const args = isFlake ? [] : [{ name: "word", kind: "string", text: project.word }];
    if (launch === undefined || history.at(-1) === "an argument" || random.oneIn(4))
      launch = new Launch(target, { args });
    else expect(launch.reload(random.pick(names))).toBe(true);
    const fresh = new Launch(target, { args, useEvalCache: false });
    for (const name of random.some(6, () => random.pick(names))) {
      const kind = random.pick([{ kind: "preview" }, { kind: "children" }, { kind: "card", stage: 2, full: false }]);
      const question = { ...kind, selector: at(name) };
      expect(launch.ask(question), `${kind.kind} of ${name} after ${history.join("; ")}`).toEqual(fresh.ask(question));
      evaluated.add(launch.wasEvaluated);
    }
    expect(launch.lines, history.join("; ")).toEqual(expect.arrayContaining(fresh.lines));
  }
  expect(evaluated).toEqual(new Set([true, false]));
});
