import { expect, test } from "vitest";
import { nix } from "../support/evaluate.ts";

test("an error shows its position, the lines around it, and a likely name", () => {
  expect(nix().failure("let s = { colour = 1; size = 2; };\nin s.color\n+ 1").split("\n")).toEqual([
    "error: attribute 'color' missing",
    "       at «string»:2:4:",
    "            1| let s = { colour = 1; size = 2; };",
    "            2| in s.color",
    "             |    ^",
    "            3| + 1",
    "       Did you mean colour?",
  ]);
});

test.each([
  ['builtins.getAttr "ac" { ab = 1; ad = 2; other = 3; }', "Did you mean one of ab or ad?"],
  ["let inherit ({ name = 1; }) nmae; in nmae", "Did you mean name?"],
  ["({ version ? 1 }: 1) { verison = 2; }", "Did you mean version?"],
])("%s suggests a name", (expression, hint) => {
  expect(nix().failure(expression)).toContain(hint);
});

test("no name is suggested when none is close", () => {
  expect(nix().failure("{ something = 1; }.other")).not.toContain("Did you mean");
});

test.each([
  ["if true then 1 else nowhere", "undefined variable 'nowhere'", "1:21"],
  ["let unused = { a = 1; a = 2; }; in 1", "attribute 'a' already defined at «string»:1:16", "1:23"],
  ["let unused = { a, a }: 1; in 1", "duplicate formal function argument 'a'", "1:19"],
])("%s is refused although the fault is never evaluated", (expression, message, position) => {
  expect(nix().failure(expression)).toContain(`error: ${message}\n       at «string»:${position}:`);
});

test("the trace is short, keeps what the program says, and is whole on request", () => {
  const steps = Array.from({ length: 12 }, (_, i) => `f${i} = x: f${i + 1} x;`).join("\n");
  const program = `let ${steps}\nf12 = throw;\nin builtins.addErrorContext "while testing" (f0 "stop")`;
  const frames = (text: string) => text.match(/^ *… .*/gm)?.map((line) => line.trim()) ?? [];
  const short = nix().failure(program);
  expect(frames(short).length).toBeLessThan(6);
  expect(frames(short)).toContain("… while testing");
  expect(short).toContain("use '--show-trace'");
  const calls = frames(nix().failure(program, true)).filter((frame) => frame.startsWith("… while calling 'f"));
  expect(calls).toEqual(Array.from({ length: 12 }, (_, i) => `… while calling 'f${i}'`));
});

test("an excerpt holds no control bytes, and only part of a very long line", () => {
  const text = nix().failure(`/* ${"x".repeat(5000)} \x1b[2J */ nowhere`);
  expect(text).toContain("?[2J */ nowhere");
  expect(text.length).toBeLessThan(500);
});

test("the pipe operators need their feature", () => {
  expect(nix().failure("1 |> toString")).toContain("add '--extra-experimental-features pipe-operators'");
  const { print, failure } = nix({ features: ["pipe-operators"] });
  expect(print("[ (1 + 1 |> builtins.sub 5 |> toString) (toString <| builtins.sub 5 <| 2) ]")).toBe('[ "3" "3" ]');
  expect(failure("1 |> toString <| 2")).toContain("syntax error");
});
