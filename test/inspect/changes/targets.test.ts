// Where the two sides come from: a commit, an update, another target.
import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { BUILDERS, sandboxes, text } from "./support.ts";

const box = sandboxes();
const diff = (args: string[], cwd = "w") => box.current.nixplore(["diff", ...args], {}, cwd);
const flake = (outputs: string, inputs = "") =>
  `{ ${inputs} outputs = { self, ... }@inputs: with ${BUILDERS}; ${outputs}; }`;

test("--since compares a flake with a commit, and leaves git alone", async () => {
  box.current.commit("w", {
    "flake.nix": flake(
      '{ site = { port = import ./port.nix; page = ./page; own = "in ${self}"; logo = "${self}/logo"; }; }',
    ),
    "port.nix": "80",
    page: "a\nb\n",
    logo: "same",
  });
  expect(await diff(["--since", "HEAD", ".#site"])).toMatchObject({ status: 0, stdout: "" });
  box.current.write("w", { "port.nix": "443", page: "a\nc\n" });
  const index = readFileSync(box.current.path("w/.git/index"));
  expect(await diff(["--since", "HEAD", ".#site"])).toMatchObject({
    status: 1,
    stdout: text(
      "Values",
      "  ~ page: 1 line removed, 1 added",
      "        a",
      "      - b",
      "      + c",
      "  ~ port: 80 → 443",
    ),
  });
  expect((await diff(["--since", "HEAD", "-A", "site.port"])).stdout).toBe(text("Values", "  ~ 80 → 443"));
  expect(readFileSync(box.current.path("w/.git/index"))).toEqual(index);
});

test("a file that differs only by the flake's own store path is merely rebuilt", async () => {
  const app =
    '{ app = make "app-1" { note = writeText "note" "see ${self}"; conf = writeText "conf" "read ${self}/data"; }; }';
  box.current.commit("w", { "flake.nix": flake(app), data: "1\n", other: "1" });
  box.current.write("w", { other: "2" });
  expect((await diff(["--since", "HEAD", ".#app"])).stdout).toBe(
    "3 derivations are merely rebuilt; --all lists them.\n",
  );
  box.current.write("w", { data: "2\n" });
  expect((await diff(["--since", "HEAD", ".#app"])).stdout).toContain(
    text("Files", "  ~ source/data: 1 line removed, 1 added"),
  );
});

test("--since reads plain files as they were, under the same paths", async () => {
  box.current.commit("w", {
    ".gitignore": "secret.nix\n",
    "secret.nix": "1",
    "parts/a": "",
    "default.nix":
      "{ here = toString ./.; parts = builtins.readDir ./parts; kept = [ (import ./secret.nix) (import ./local.nix) ]; }",
  });
  box.current.write("w", { "parts/b": "", "local.nix": "2" });
  rmSync(box.current.path("w/parts/a"));
  symlinkSync("w", box.current.path("link"));
  for (const folder of ["w", "link"]) {
    expect(await diff(["-f", folder, "--since", "HEAD"], ".")).toMatchObject({
      status: 1,
      stdout: text("Values", '  - parts.a: "regular"', '  + parts.b: "regular"'),
      stderr: "warning: git does not track 'local.nix'; both sides read it as it is now\n",
    });
  }
});

test("--update previews all inputs or one, and --since includes the lock file", async () => {
  const { current } = box;
  const release = (name: string, port: number) =>
    current.commit(name, { "flake.nix": `{ outputs = _: { port = ${port}; }; }` });
  const original = (name: string) => ({ type: "git", url: `file://${current.path(name)}` });
  const lock = (revs: Record<string, string>) => {
    const nodes = Object.entries(revs).map(([name, rev]) => [
      name,
      { original: original(name), locked: { ...original(name), rev } },
    ]);
    return JSON.stringify({
      version: 7,
      root: "root",
      nodes: { root: { inputs: { a: "a", b: "b" } }, ...Object.fromEntries(nodes) },
    });
  };
  const old = { a: release("a", 1), b: release("b", 2) };
  const inputs = ["a", "b"].map((name) => `inputs.${name}.url = "git+${original(name).url}";`).join(" ");
  current.commit("w", {
    "flake.nix": flake("{ a = inputs.a.port; b = inputs.b.port; }", inputs),
    "flake.lock": lock(old),
  });
  expect(await diff(["--update"])).toMatchObject({ status: 0, stdout: "" });

  const now = { a: release("a", 10), b: release("b", 20) };
  const found = async (...args: string[]) => {
    const { inputs, changes } = JSON.parse((await diff(["--json", ...args])).stdout);
    return [inputs.map(({ path }) => path), changes.map(({ summary }) => summary)];
  };
  expect(await found("--update")).toEqual([
    ["a", "b"],
    ["1 → 10", "2 → 20"],
  ]);
  expect(await found("--update", "b")).toEqual([["b"], ["2 → 20"]]);
  expect(await diff(["--update", "c"])).toMatchObject({ status: 2, stderr: expect.stringContaining("no input 'c'") });
  expect(readFileSync(current.path("w/flake.lock"), "utf8")).toBe(lock(old));

  current.write("w", { "flake.lock": lock({ ...old, a: now.a }) });
  expect(await found("--since", "HEAD")).toEqual([["a"], ["1 → 10"]]);
});

test("--against compares functions, cycles and errors across two evaluations", async () => {
  const file = (n: number) =>
    `let n = ${n}; s = { self = s; add = x: x + n; bad = throw "no"; big = 9007199254740993; half = 0.5; }; in s`;
  box.current.write("w", { "a.nix": file(1), "b.nix": file(2), "c.nix": file(1) });
  expect((await diff(["b.nix", "--against", "a.nix"])).stdout).toBe(
    text("Values", "  ~ add.«n»: 1 → 2", "  ~ self: as at the top"),
  );
  expect((await diff(["c.nix", "--against", "a.nix"])).status).toBe(0);
});

test("trouble says what is wrong, and on which side", async () => {
  box.current.commit("w", { "default.nix": 'throw "broken then"' });
  box.current.write("w", { "default.nix": "{ }" });
  box.current.write("plain", { "default.nix": "{ }" });
  const trouble = async (args: string[], message: RegExp, cwd = "w") =>
    expect(await diff(args, cwd)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  await trouble(["--since", "HEAD"], /broken then.*\(in the commit HEAD\)/s);
  await trouble(["--since", "nowhere"], /has no commit 'nowhere'/);
  await trouble(["--since", "HEAD"], /in no git repository/, "plain");
  await trouble(["--update"], /no flake/);
  await trouble(["--set", "a", "1"], /only in a module system/);
});
