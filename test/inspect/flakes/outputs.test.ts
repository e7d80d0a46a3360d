import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { layoutCard } from "../../../src/explorer/text/layout.ts";
import { describeAt } from "../../../src/inspect/cards/describe.ts";
import { complete } from "../../../src/inspect/completion/complete.ts";
import { resolveInput } from "../../../src/inspect/completion/resolve.ts";
import { writeSelector } from "../../../src/inspect/export/selector.ts";
import { ageOf } from "../../../src/inspect/flakes/inputs.ts";
import { overviewOf } from "../../../src/inspect/flakes/outputs.ts";
import { marksAt } from "../../../src/inspect/rows/marks.ts";
import { childrenAt, previewAt } from "../../../src/inspect/rows/preview.ts";
import { childName, childPosition, childStep } from "../../../src/shared/protocol/row.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { parsePath } from "../../../src/shared/selectors/parse.ts";
import { openTarget } from "../../../src/target/open.ts";
import { Scope } from "../../../src/target/scope.ts";
import { specOf } from "../../support/evaluate.ts";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";

const SYSTEM = "riscv64-linux";
const OUTPUTS = `{
  packages = { aarch64-linux = builtins.trace "another system" { }; ${SYSTEM}.tool = 1; };
  nixosConfigurations.desk = builtins.trace "a host" { };
  legacyPackages.${SYSTEM} = { };
  five = 5;
}`;

let box: Sandbox;
let rev: string;
const at = (path: string) => ({ steps: parsePath(path).steps });

function open(folder: string, rest = {}) {
  const log = [];
  const spec = specOf(
    { kind: "flake", ref: box.path(folder), fragment: "" },
    { settings: [["system", SYSTEM]], ...rest },
  );
  return { scope: new Scope(openTarget(spec, { log: ({ text }) => log.push(text) })), log };
}

beforeAll(async () => {
  box = await Sandbox.create();
  for (const [name, value] of Object.entries(box.env)) vi.stubEnv(name, value);
  rev = box.commit("dep", { "flake.nix": "{ outputs = _: { answer = 42; }; }" });
  box.commit("other", { "flake.nix": "{ outputs = _: { answer = 7; }; }" });
  const original = { type: "github", owner: "out-of", repo: "reach" };
  const locked = {
    ...original,
    rev: "a".repeat(40),
    lastModified: 1_700_000_000,
    narHash: `sha256-${"A".repeat(43)}=`,
  };
  const nodes = { root: { inputs: { far: "far", same: ["far"] } }, far: { locked, original } };
  box.commit("offers", {
    "flake.nix": `{ description = "A box\nof tools";\n inputs.far.url = "github:out-of/reach"; inputs.same.follows = "far"; outputs = _: ${OUTPUTS}; }`,
    "flake.lock": JSON.stringify({ version: 7, root: "root", nodes }),
  });
  box.commit("uses", {
    "flake.nix": `{ inputs.dep.url = "git+file://${box.path("dep")}?rev=${rev}"; outputs = _: { five = 5; }; }`,
  });
});
afterAll(() => {
  vi.unstubAllEnvs();
  return box.remove();
});

test("a flake opens on its hosts, this system's outputs and its inputs, and evaluates or fetches none of the rest", () => {
  const { scope, log } = open("offers");
  const { about, unfold } = overviewOf(scope);
  expect(about).toBe("A box of tools");
  expect(unfold.map(showSelector)).toEqual(["nixosConfigurations", "packages", `packages.${SYSTEM}`, "inputs"]);
  const rows = [at(""), ...unfold].flatMap((parent) => {
    const children = childrenAt(scope, parent);
    return Array.from({ length: children.count }, (_, index) => {
      const selector = { steps: [...parent.steps, childStep(children, index)] };
      expect(childPosition(children, childStep(children, index))).toBe(index);
      describeAt(scope, selector, 2);
      return `${childName(children, index)}${marksAt(scope, selector).isMine ? "*" : ""} ${previewAt(scope, selector).text}`;
    });
  });
  expect(rows).toEqual([
    "nixosConfigurations* { 1 attribute }",
    "five 5",
    "legacyPackages { 1 attribute }",
    "packages { 2 attributes }",
    "inputs { 2 attributes }",
    "desk* NixOS configuration",
    `${SYSTEM} { 1 attribute }`,
    "aarch64-linux not evaluated until opened",
    "tool 1",
    `far aaaaaaa · ${ageOf(1_700_000_000)} · github:out-of/reach`,
    "same follows far",
  ]);
  expect(log).toEqual([]);
  childrenAt(scope, at("packages.aarch64-linux"));
  expect(log).toEqual(["trace: another system"]);
});

test("the cards of a flake and of an input say what the lock file says", () => {
  const { scope } = open("offers");
  const text = (path: string) =>
    layoutCard(describeAt(scope, at(path)), 200)
      .flatMap((line) => line.map(({ text }) => text))
      .join(" ")
      .replace(/\s+/g, " ");
  expect(text("")).toMatch(
    new RegExp(`4 outputs.*A box of tools.*revision ${box.git("offers", "rev-parse", "HEAD")}.*far aaaaaaa`),
  );
  expect(text("self")).toBe(text(""));
  expect(["self", "inputs.far"].map((typed) => resolveInput(scope, typed, []).kind)).toEqual(["expression", "path"]);
  expect(text("inputs.far")).toContain(`revision ${"a".repeat(40)} modified 2023-11-14 22:13 UTC`);
  expect(describeAt(scope, at("inputs.far")).definition).toMatchObject({ file: box.path("offers/flake.nix"), line: 3 });
});

test.each([
  [1800, "under an hour old"],
  [86_400, "1 day old"],
  [45 * 86_400, "45 days old"],
  [400 * 86_400, "13 months old"],
  [1100 * 86_400, "3 years old"],
])("%i seconds is %s", (seconds, text) => expect(ageOf(0, seconds)).toBe(text));

describe.each([
  ["inputs.dep.answer", 42, []],
  ["self.five", 5, []],
  ["inputs.dep.answer + self.five + five", 52, []],
  ["inputs.dep.answer", 7, [["dep", "other"]]],
])("%s is %i", (text, value, overrides) => {
  const typed = () => {
    const { scope } = open("uses", { overrideInputs: overrides.map(([name, folder]) => [name, box.path(folder)]) });
    return { scope, selector: resolveInput(scope, text, []).selector };
  };

  test("at the prompt", () => {
    const { scope, selector } = typed();
    expect(scope.valueAt(selector)).toBe(value);
  });

  test.skipIf(!nixBin)("in stock Nix (skipped without it)", async () => {
    const { scope, selector } = typed();
    const { stdout } = await box.run("sh", ["-c", writeSelector(scope, selector, "command").text], box.nixEnv);
    expect(stdout).toBe(`${value}\n`);
    expect(await box.nixValue(["--impure", "--expr", writeSelector(scope, selector, "nix").text])).toBe(value);
  });
});

test("what stock Nix cannot reach is refused, and Tab knows both names", () => {
  const { scope } = open("uses", { overrideInputs: [["dep", box.path("other")]] });
  expect(writeSelector(scope, at("self.five"), "command").refusal).toContain("--override-input");
  expect(writeSelector(scope, at("inputs.dep"), "attr").refusal).toContain("-A cannot");
  expect(["inp", "sel", "inputs.d"].map((text) => complete(scope, text, text.length, []).common)).toEqual([
    "inputs",
    "self",
    "dep",
  ]);
});
