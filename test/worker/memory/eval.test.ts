import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { NIXPLORE } from "../../support/cli.ts";
import { tarOf } from "../../support/tar.ts";
import { aMinuteLater, ledgers, runEval, sandbox } from "./support.ts";

const SUM = ["-E", "import ./a.nix + 1"];

async function withSum() {
  const box = await sandbox();
  box.write(".", { "a.nix": "1" });
  expect(await runEval(box, SUM)).toMatchObject({ stdout: "2\n", isHit: false });
  return box;
}

test("a second run evaluates nothing, and says the same traces and warnings in the same order", async () => {
  const box = await sandbox();
  const outputs = '{ x = builtins.trace "a" (builtins.seq self.dirtyRev (builtins.warn "b" (builtins.trace "a" 1))); }';
  box.commit("flake", { "flake.nix": "" });
  box.write("flake", { "flake.nix": `{ outputs = { self }: ${outputs}; }` });
  const first = await runEval(box, ["./flake#x"]);
  expect(first.stderr).toMatch(/^trace: a\nwarning: Git tree .* is dirty\n.*warning: b\n.*trace: a\n$/s);
  expect(await runEval(box, ["./flake#x"])).toEqual({ ...first, isHit: true });
});

test("a file that was only touched is still the same", async () => {
  const box = await withSum();
  utimesSync(box.path("a.nix"), 1, 1);
  expect(await runEval(box, SUM)).toMatchObject({ stdout: "2\n", isHit: true });
});

test("an edit that keeps the size and the time is seen in a file that has a stamp", async () => {
  const box = await sandbox();
  for (const digit of [1, 2]) {
    box.write(".", { "a.nix": String(digit) });
    utimesSync(box.path("a.nix"), 1e9, 1e9);
    expect((await runEval(box, SUM, aMinuteLater(box))).stdout).toBe(`${digit + 1}\n`);
  }
});

test("arguments, the attribute, the function and the format each have their own answer", async () => {
  const box = await sandbox();
  const printed = async (...args: string[]) => (await runEval(box, ["-E", "{ n }: { a = n; b = 0; }", ...args])).stdout;
  expect(await printed("--argstr", "n", "1", "-A", "a")).toBe('"1"\n');
  expect(await printed("--arg", "n", "1", "-A", "a")).toBe("1\n");
  expect(await printed("--arg", "n", "1", "-A", "b")).toBe("0\n");
  expect(await printed("--arg", "n", "1", "-A", "a", "--apply", "n: -n")).toBe("-1\n");
  expect(await printed("--argstr", "n", "1", "-A", "a", "--raw")).toBe("1");
});

test.each([
  [["-E", "import ./n.nix"]],
  [["-f", "../f.nix", "--arg", "n", "import ./n.nix"]],
  [["-f", "../f.nix", "--apply", "_: import ./n.nix"]],
  [["-f", "<n.nix>", "-I", "."]],
  [["-f", "../find.nix"]],
])("%j means something else in another folder", async (args) => {
  const box = await sandbox();
  box.write(".", { "find.nix": 'import (builtins.findFile [ { prefix = ""; path = "."; } ] "n.nix")' });
  box.write(".", { "f.nix": "{ n }: n", "1/n.nix": "1", "2/n.nix": "2" });
  for (const n of ["1", "2"]) expect((await box.nixplore(["eval", ...args], {}, n)).stdout).toBe(`${n}\n`);
});

test.each([
  [["--no-eval-cache"], {}],
  [["--no-cache"], {}],
  [[], { NIX_CONFIG: "eval-cache = false" }],
])("with %j %j nothing is remembered", async (flags, env) => {
  const box = await sandbox();
  expect((await runEval(box, ["-E", "1", ...flags], env)).stdout).toBe("1\n");
  expect(ledgers(box)).toEqual([]);
});

test("a failure is not remembered, and neither is what came from a pipe", async () => {
  const box = await sandbox();
  expect((await runEval(box, ["-E", 'throw "no"'])).status).toBe(1);
  for (const input of ["a", "b"]) {
    const script = `echo ${input} | "$@" eval --raw -E 'builtins.readFile /dev/stdin'`;
    expect((await box.run("sh", ["-c", script, "sh", process.execPath, NIXPLORE])).stdout).toBe(`${input}\n`);
  }
  expect(ledgers(box)).toEqual([]);
});

test("a check does not use up a pipe that has taken a file's place", async () => {
  const box = await withSum();
  rmSync(box.path("a.nix"));
  execFileSync("mkfifo", [box.path("a.nix")]);
  const [run] = await Promise.all([runEval(box, SUM), box.run("sh", ["-c", "echo 5 > a.nix"])]);
  expect(run.stdout).toBe("6\n");
});

test("the time is read again", async () => {
  const box = await sandbox();
  const now = async (env = {}) => Number((await runEval(box, ["-E", "builtins.currentTime"], env)).stdout);
  const before = await now();
  expect(await now(aMinuteLater(box))).toBeGreaterThanOrEqual(before + 60);
});

test("a moving input is as fresh as for an evaluation", async () => {
  const box = await sandbox();
  const url = box.server.serve("/a.tar", tarOf({ "default.nix": "1" }));
  const args = ["-E", `import (fetchTarball "${url}")`, "--option", "tarball-ttl", "30"];
  await runEval(box, args);
  box.server.serve("/a.tar", tarOf({ "default.nix": "2" }));
  expect(await runEval(box, args)).toMatchObject({ stdout: "1\n", isHit: true });
  expect(await runEval(box, args, aMinuteLater(box))).toMatchObject({ stdout: "2\n", isHit: false });
});

test("a local branch that moves is seen at once", async () => {
  const box = await sandbox();
  const args = ["-E", 'import (fetchGit { url = ./input; ref = "main"; })'];
  for (const text of ["1", "2"]) {
    box.commit("input", { "default.nix": text });
    expect((await runEval(box, args)).stdout).toBe(`${text}\n`);
  }
});

test("a path that comes into the Nix store, or leaves it, is seen", async () => {
  const box = await sandbox();
  const path = `/nix/store/${"a".repeat(32)}-thing`;
  const exists = async () =>
    (await runEval(box, ["-E", `builtins.pathExists ${path}`], { NIX_REMOTE: box.path("store") })).stdout;
  expect(await exists()).toBe("false\n");
  box.write("store", { [path]: "x" });
  expect(await exists()).toBe("true\n");
  rmSync(box.path("store", path));
  expect(await exists()).toBe("false\n");
});

test("a link to a flake may come to mean another, and a folder may become a repository", async () => {
  const box = await sandbox();
  const flake = (n: number) => ({
    "flake.nix": `{ outputs = _: { x = [ ${n} (builtins.pathExists ./new) ]; }; }`,
    new: "",
  });
  for (const n of [1, 2]) {
    rmSync(box.path("link"), { force: true });
    symlinkSync(box.write(`flake${n}`, flake(n)), box.path("link"));
    expect((await runEval(box, ["./link#x"])).stdout).toBe(`[ ${n} true ]\n`);
  }
  box.git("flake2", "init", "--quiet");
  box.git("flake2", "add", "flake.nix");
  expect((await runEval(box, ["./link#x"])).stdout).toBe("[ 2 false ]\n");
});

test("the cache is the user's alone, and holds no variable that is not printed", async () => {
  const box = await sandbox();
  await runEval(box, ["-E", 'builtins.stringLength (builtins.getEnv "TOKEN")'], { TOKEN: "hunter2" });
  const [path] = ledgers(box);
  expect([path, dirname(path)].map((each) => statSync(each).mode & 0o777)).toEqual([0o600, 0o700]);
  expect(readFileSync(path).includes("hunter2")).toBe(false);
});

test("a damaged ledger is a miss, and is mended", async () => {
  const box = await withSum();
  const [path] = ledgers(box);
  writeFileSync(path, readFileSync(path, "latin1").replace("2\n", "3\n"), "latin1");
  expect(await runEval(box, SUM)).toEqual({ status: 0, stdout: "2\n", stderr: "", isHit: false });
  expect((await runEval(box, SUM)).isHit).toBe(true);
});

test("runs at the same time share the cache, and one that cannot be written is done without", async () => {
  const box = await withSum();
  box.write(".", { "a.nix": "2" });
  const runs = await Promise.all([1, 2, 3, 4].map(() => box.nixplore(["eval", ...SUM])));
  expect(new Set(runs.map(({ stdout, stderr }) => stdout + stderr))).toEqual(new Set(["3\n"]));
  expect(ledgers(box)).toHaveLength(1);
  chmodSync(dirname(ledgers(box)[0]), 0o500);
  box.write(".", { "a.nix": "3" });
  expect(await box.nixplore(["eval", ...SUM])).toEqual({ status: 0, stdout: "4\n", stderr: "" });
});
