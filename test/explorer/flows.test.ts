// The built program in a real pseudo-terminal: flows that need its worker, files or other processes.
import { execFileSync } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { nixpkgs } from "../support/outside.ts";
import { ctrl, ENDLESS, KEY } from "../support/pty.ts";
import { install, start } from "./start.ts";

test("with nothing to open it shows the tour", async () => {
  await start([]).shows("Welcome to nixplore");
});

test("an endless row holds up nothing, and is cancelled and tried again", async () => {
  const pty = start(["-E", `{ a = ${ENDLESS}; b = ${ENDLESS}; c = 6 * 7; }`]);
  await pty.shows(/a +. \d+\.\d s[\s\S]*c +42/);
  await pty.type(KEY.escape).shows(/a +cancelled/);
  await pty.type("l").shows(/a +. \d+\.\d s/);
  await pty.type(ctrl("c")).shows(/a +cancelled/);
  expect(await pty.type("Gyyq").exits()).toBe(0);
  expect(pty.copied).toEqual(["42"]);
});

test("a row that would wait on a pipe says so", async () => {
  const cwd = scratch();
  execFileSync("mkfifo", ["pipe"], { cwd });
  const pty = start(["-E", "{ a = builtins.readFile ./pipe; b = builtins.readFile /dev/null; }"], {
    cwd,
    columns: 200,
  });
  await pty.shows(/a +error: .* is a pipe[\s\S]*b +""/);
  expect(await pty.type("q").exits()).toBe(0);
});

test("a worker that runs out of memory is replaced, and the cursor stays", async () => {
  const greedy = "builtins.deepSeq (builtins.genList (i: builtins.genList (j: { inherit j; }) 10000) 10000) 1";
  const pty = start(["-E", `{ a.b = { fine = 1; greedy = ${greedy}; last = 6 * 7; }; }`], {
    env: { NIXPLORE_HEAP_MB: "48" },
  });
  await pty.type("llj").shows(/greedy +error: out of memory/);
  await pty.shows(/last +42/);
  expect(pty.selector).toBe("a.b.greedy");
  await pty.type("jyy").until(() => pty.copied[0] === "42");
});

test("e opens the editor at the definition, and coming back reloads", async () => {
  const folder = scratch({ "my file.nix": "{\n  a = 1;\n  b = 2;\n}\n" });
  const pty = start(["-f", join(folder, "my file.nix")], { env: { EDITOR: "edit --flag" } });
  install(pty, "edit", 'echo "opened $1 $2"; read value; echo "{ a = 1; b = $value; }" > "$3"');
  await pty.type("je").shows("opened --flag +3");
  expect(pty.isRestored).toBe(true);
  await pty.type("77\r").shows(/\* +b +77/);
  expect(pty.selector).toBe("b");
});

test("--watch reloads when an imported file is saved by renaming", async () => {
  const folder = scratch({ "default.nix": "{ a = import ./a.nix; }", "a.nix": '"before"' });
  const pty = start(["-f", folder, "--watch"]);
  await pty.shows(/a +"before"/);
  writeFileSync(join(folder, "a.nix~"), '"after"');
  renameSync(join(folder, "a.nix~"), join(folder, "a.nix"));
  await pty.shows(/a +"after"/);
});

test("bookmarks and history outlive the explorer", async () => {
  const args = ["-E", "{ a = 1; b.c = 2; z = 3; }"];
  const env = { XDG_STATE_HOME: scratch() };
  await start(args, { env }).type(":z\rklmq").exits();
  const second = start(args, { env });
  await second.type("'\r").reaches("b.c");
  await second.type(`:${KEY.up}\r`).reaches("z");
});

test("^p finds a nested name", async () => {
  const pty = start(["-E", "{ a = 1; deep.down.needle = 2; }"]);
  await pty.reaches("a");
  await pty.type(`${ctrl("p")}needle\ryp`).until(() => pty.copied[0] === "deep.down.needle");
});

test.skipIf(!nixpkgs)(
  "walks to a maintainer, and applies an override (needs NIXPLORE_NIXPKGS)",
  { timeout: 120_000 },
  async () => {
    const pty = start(["-f", nixpkgs]);
    await pty.shows("27,478 attributes");
    await pty.type("/maptol\rl/meta\rl/maintainers\rll/github\ryp").until(() => pty.copied.length === 1);
    expect(pty.copied).toEqual(["maptool.meta.maintainers.[0].github"]);
    await pty
      .type(":curl.override\ra{ http2Support = false; }\r/pname\r")
      .reaches("(curl.override { http2Support = false; }).pname");
    await pty.shows(/pname +"curl"/);
  },
);
