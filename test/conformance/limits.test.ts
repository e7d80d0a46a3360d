// These run the command, as only that has the large stack and the bounded heap.
import { expect, test } from "vitest";
import { nixplore, scratch } from "../support/cli.ts";

const evaluate = (program: string, env = {}) =>
  nixplore(["eval", "-f", "f.nix"], { cwd: scratch({ "f.nix": `with builtins; ${program}` }), env });

const million = (text: string) => text.repeat(1_000_000);
const doubled = (operator: string, start: string) => `foldl' (x: _: x ${operator} x) ${start} (genList (i: i) 40)`;

test("recursion 9,000 calls deep works", () => {
  const program = "let f = n: if n == 0 then 0 else { m = 1 + f (n - 1); }.m; in f 9000";
  expect(evaluate(program)).toEqual({ status: 0, stdout: "9000\n", stderr: "" });
});

test("long lists, strings, sets and chains of `//` and `++` work", () => {
  const program = `let
    numbers = genList (i: i) 100000;
    text = foldl' (s: _: s + "ab") "" numbers;
  in [
    (length (foldl' (xs: i: xs ++ [ i ]) [ ] numbers))
    (length (attrNames (foldl' (s: i: s // { \${toString i} = i; }) { } numbers)))
    (match "(a|b)*" text)
    (length (split "a" text))
  ]`;
  expect(evaluate(program).stdout).toBe('[ 100000 100000 [ "b" ] 200001 ]\n');
});

test.each([
  ["endless recursion", "let f = n: 1 + f (n + 1); in f 0", "max-call-depth exceeded"],
  ["a value that needs itself", "let a = b; b = a + 1; in a", "infinite recursion encountered"],
  ["an endless value", "let f = n: { a = f (n + 1); }; in f 0", "max-call-depth exceeded"],
  ["a cyclic value as JSON", "let a = [ a ]; in toJSON a", "max-call-depth exceeded"],
  ["a million nested brackets", million("[") + million("]"), "nested too deeply"],
  ["a million nested strings", `${million('"${')}1${million('}"')}`, "nested too deeply"],
  ["an absurd genList", "genList (i: i) 1000000000000", "cannot create list of size"],
  ["a list that keeps doubling", doubled("++", "[ 1 ]"), "cannot create list of size"],
  ["a string that keeps doubling", doubled("+", '"a"'), "out of memory"],
  ["one list too large for the heap", "genList (i: i) 30000000", "out of memory"],
  ["an exhausted heap", "genList (_: genList (i: i) 10000) 100000", "out of memory"],
])("%s ends in a Nix error", (_, program, message) => {
  const { status, stdout, stderr } = evaluate(program, { NIXPLORE_HEAP_MB: "64" });
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr.split(/^ *error:/m).at(-1)).toContain(message);
  expect(stderr).not.toMatch(/\.c?js:|node:/);
});
