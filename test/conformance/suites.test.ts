// The shared suites. Starting the command for each of some 700 cases would take minutes, so a case runs in this thread
// unless it needs the command's flags or its large stack.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { decode } from "../../evaluator/base/bytes.ts";
import { NixError } from "../../evaluator/errors/error.ts";
import { headline } from "../compare/answers.ts";
import { nixplore, scratch } from "../support/cli.ts";
import { nix } from "../support/evaluate.ts";
import { nixpkgs, shared } from "../support/outside.ts";

type Outcome = { output: string } | { error: string };

function byCommand(args: string[], options = {}): Outcome {
  const { status, stdout, stderr } = nixplore(["eval", ...args], options);
  expect([0, 1], stderr).toContain(status);
  return status === 0 ? { output: stdout.replace(/\n$/, "") } : { error: stderr.split(/^\s*error: /m).at(-1) };
}

/** Undefined where only the command can answer. */
function inThisThread(compute: () => string): Outcome | undefined {
  try {
    return { output: compute() };
  } catch (error) {
    return error instanceof NixError && !/too deeply/.test(error.message)
      ? { error: decode(error.message) }
      : undefined;
  }
}

function checkCases(name: string, evaluate: (expression: string) => Outcome): void {
  const lines = readFileSync(join(shared, "cases", name), "utf8")
    .trim()
    .split("\n");
  for (const { id, expr, json, error } of lines.map((line) => JSON.parse(line))) {
    const outcome = evaluate(expr);
    const expected = error === undefined ? { json } : { error: expect.stringContaining(error) };
    expect.soft("output" in outcome ? { json: JSON.parse(outcome.output) } : outcome, id).toEqual(expected);
  }
}

afterEach(() => vi.unstubAllEnvs());

test.skipIf(!shared)(
  "language.jsonl passes (needs NIXPLORE_SHARED)",
  () => {
    checkCases(
      "language.jsonl",
      (expr) => inThisThread(() => JSON.stringify(nix().json(expr))) ?? byCommand(["--json", "-E", expr]),
    );
  },
  300_000,
);

test.skipIf(!shared || !nixpkgs)(
  "nixos.jsonl passes (needs NIXPLORE_SHARED and NIXPLORE_NIXPKGS)",
  () => {
    checkCases("nixos.jsonl", (expr) => byCommand(["--json", "-I", `nixpkgs=${nixpkgs}`, "-E", expr]));
  },
  600_000,
);

test.skipIf(!shared)(
  "Nix's language tests pass, with nine errors in ten in Nix's words (needs NIXPLORE_SHARED)",
  () => {
    const cwd = realpathSync(scratch());
    execFileSync("tar", ["-xzf", join(shared, "cases/nix-lang-tests.tar.gz"), "-C", cwd]);
    const env = { NIX_PATH: "lang/dir3:lang/dir4", HOME: "/fake-home", TEST_VAR: "foo" };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const read = (name: string) => (existsSync(join(cwd, name)) ? readFileSync(join(cwd, name), "utf8") : undefined);
    const words = (text: string) => headline(text.replaceAll(cwd, "/pwd")).replace(/(syntax error).*/, "$1");
    const worded: boolean[] = [];
    for (const file of readdirSync(join(cwd, "lang"))) {
      if (!/^(eval-okay|eval-fail|parse-fail)-.*\.nix$/.test(file)) continue;
      const stem = `lang/${file.slice(0, -4)}`;
      const flags =
        read(`${stem}.flags`)
          ?.match(/\S+/g)
          ?.filter((flag) => !/^--(eval|strict|no-show-trace)$/.test(flag))
          .flatMap((flag) => (/^--(lint-|max-call-depth)/.test(flag) ? ["--option", flag.slice(2)] : flag)) ?? [];
      const mustFail = file.includes("-fail-");
      if (!mustFail && (read(`${stem}.exp`) === undefined || read(`${stem}.exp-disabled`) !== undefined)) continue;
      const direct = flags.length > 0 ? undefined : inThisThread(() => nix({ cwd }).print(`import ./${stem}.nix`));
      const outcome = direct ?? byCommand([...flags, `${stem}.nix`], { cwd, env });
      if (mustFail) expect.soft(outcome, file).toHaveProperty("error");
      else expect.soft(`${outcome.output?.replaceAll(cwd, "/pwd") ?? outcome.error}\n`, file).toBe(read(`${stem}.exp`));
      const wording = mustFail ? read(`${stem}.err.exp`) : undefined;
      if (wording !== undefined) worded.push(words(outcome.error ?? "") === words(wording));
    }
    expect(worded.filter(Boolean).length / worded.length).toBeGreaterThanOrEqual(0.9);
  },
  300_000,
);
