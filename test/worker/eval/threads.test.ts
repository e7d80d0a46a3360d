// `eval` starts on the main thread, and hands over to a worker what does not fit there.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { isolatedEnv, NIXPLORE, nixplore } from "../../support/cli.ts";

const deep = (result) => `(let f = n: if n == 0 then ${result} else { m = f (n - 1); }.m; in f 9000)`;

test("a trace from before the handover is printed once, and one from after it is not lost", () => {
  const program = `with builtins; trace "a" (trace "b" (trace "a" ${deep('trace "a" (trace "c" 1)')}))`;
  expect(nixplore(["eval", "-E", program])).toEqual({
    status: 0,
    stdout: "1\n",
    stderr: "trace: a\ntrace: b\ntrace: a\ntrace: a\ntrace: c\n",
  });
});

test("tryEval does not see the main thread's stack run out", () => {
  expect(nixplore(["eval", "-E", `builtins.tryEval ${deep("1")}`]).stdout).toBe("{ success = true; value = 1; }\n");
});

test("source that is nested too deeply for the main thread is parsed", () => {
  expect(nixplore(["eval", "-E", `${"(".repeat(9000)}1${")".repeat(9000)}`]).stdout).toBe("1\n");
});

test("a pipe is read once", () => {
  const program = `let text = builtins.readFile /dev/stdin; in builtins.seq text ${deep("text")}`;
  const command = ["-c", 'echo piped | "$@"', "sh", process.execPath, NIXPLORE, "eval", "-E", program];
  expect(execFileSync("sh", command, { env: isolatedEnv(), encoding: "utf8" })).toBe('"piped\\n"\n');
});

test.each([
  ["many small values", "genList (_: genList (i: i) 1000) 1000000"],
  ["a few large lists", "let big = genList (i: i) 500000; in genList (_: map (x: x) big) 1000"],
  [
    "a few large copies",
    "let big = genList (i: i) 2000000; in foldl' (a: _: seq (length a.b) { inherit a; b = tail big; }) { b = [ ]; } big",
  ],
])("%s that fill the main thread's heap end in an error, not a crash", (_, program) => {
  const env = { NODE_OPTIONS: "--max-old-space-size=800" };
  const { status, stderr } = nixplore(["eval", "-E", `with builtins; ${program}`], { env });
  expect(status).toBe(1);
  expect(stderr).toContain("error: out of memory");
});
