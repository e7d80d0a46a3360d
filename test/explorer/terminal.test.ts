// The built program in a real pseudo-terminal: what it does to the terminal, and how it leaves it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { nixplore, scratch } from "../support/cli.ts";
import { ctrl } from "../support/pty.ts";
import { install, start } from "./start.ts";

const TREE = ["-E", '{ a.b = [ { c = "x"; } ]; z = 1; }'];

test("keys typed at launch are all followed, and q restores the terminal", async () => {
  const pty = start(TREE, { env: { CI: "true" } }).type("lll");
  await pty.reaches("a.b.[0].c");
  expect(pty.terminal.buffer.active.type).toBe("alternate");
  expect(await pty.type("\x1b[29;5~ypq").exits()).toBe(0);
  expect(pty.copied).toEqual(["a.b.[0].c"]);
  expect(pty.isRestored).toBe(true);
  expect(pty.screen.replace("lll", "").trim()).toBe("");
});

test.each([
  ["SIGTERM", 143],
  ["SIGINT", 130],
  ["SIGHUP", 129],
])("%s restores the terminal", async (signal, status) => {
  const pty = start(TREE);
  await pty.reaches("a");
  pty.process.kill(signal);
  expect(await pty.exits()).toBe(status);
  expect(pty.isRestored).toBe(true);
});

test("a crash restores the terminal and shows no stack", async () => {
  const folder = scratch({ "crash.cjs": 'process.on("SIGUSR2", () => { throw new Error("boom"); });' });
  const pty = start(TREE, { node: ["--require", join(folder, "crash.cjs")] });
  await pty.reaches("a");
  pty.process.kill("SIGUSR2");
  expect(await pty.exits()).toBe(1);
  expect(pty.isRestored).toBe(true);
  expect(pty.screen.trim()).toBe("error: internal error: boom");
});

test.each([
  [["-f", "missing.nix"], /missing\.nix/],
  [["-E", "{ a = ; }"], /syntax error/],
])("%j gets its error on the ordinary screen", async (args, error) => {
  const pty = start(args);
  expect(await pty.exits()).toBe(1);
  expect(pty.isRestored).toBe(true);
  expect(pty.screen).toMatch(error);
});

test("without a terminal it says what to do", () => {
  const { status, stdout, stderr } = nixplore(TREE);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/needs a terminal.*nixplore eval/);
});

test.each(['x=$("$@")', 'x=$("$@" 2>/dev/null)', 'x=$("$@" </dev/null)'])(
  "P prints the selector alone under %s",
  async (capture) => {
    const pty = start([...TREE, "--selector", "attr"], { shell: `${capture}; echo "<$x>"` });
    await pty.reaches("a");
    await pty.type("lllP").exits();
    expect(pty.screen.trim()).toBe("<a.b.0.c>");
  },
);

test("^z gives the terminal back, and fg takes it again", async () => {
  const pty = start(TREE, { shell: 'set -m; "$@"; echo stopped; read line; fg' });
  await pty.reaches("a");
  await pty.type(ctrl("z")).shows("stopped");
  expect(pty.isRestored).toBe(true);
  await pty.resize(60, 12).type("\r").reaches("a");
  await pty.type("j").reaches("z");
});

test("it follows a resize, and a key redraws only the lines that change", async () => {
  const pty = start(TREE);
  await pty.reaches("a");
  await pty.resize(40, 10).until(() => pty.lines[0].endsWith("2 attributes") && pty.selector === "a");
  const before = pty.output.length;
  await pty.type("j").reaches("z");
  expect(pty.output.slice(before)).not.toMatch(/\x1b\[2J|2 attributes/);
});

test("control bytes are shown as text", async () => {
  const pty = start(["-E", '{ "a\x1b[2Jb" = builtins.trace "\x1b]52;c;aGk=\x07" (throw "\x1b]52;c;aGk=\x07"); }']);
  await pty.shows(/a\\x1b\[2Jb.*error: \\x1b\]52/);
  await pty.shows("1 in log");
  await pty.type("L").shows("trace: \\x1b]52");
  expect(pty.copied).toEqual([]);
});

test("NO_COLOR leaves out colours, and --no-mouse the mouse", async () => {
  const pty = start([...TREE, "--no-mouse"], { env: { NO_COLOR: "1" } });
  await pty.shows("{ 1 attribute }");
  expect(pty.output).not.toMatch(/\x1b\[([\d;]*;)?(3\d|4\d|9\d)[\d;]*m|\x1b\[\?1000h/);
});

test("a light background, as the terminal reports it, changes the theme", async () => {
  const pty = start(TREE);
  await pty.until(() => pty.output.includes("\x1b]11;?"));
  await pty.type("\x1b]11;rgb:ffff/ffff/ffff\x1b\\").until(() => pty.output.includes("48;5;254"));
});

test("a clipboard tool gets the text too, and a text too large for OSC 52 is reported", async () => {
  const pty = start(["-E", '{ s = builtins.concatStringsSep "" (builtins.genList (_: "0123456789") 9000); }']);
  install(pty, "wl-copy", "exit 1");
  install(pty, "xclip", 'cat > "$HOME/clipboard"');
  await pty.type("ys").shows("too large for OSC 52");
  expect(readFileSync(join(pty.home, "clipboard"), "utf8")).toBe("0123456789".repeat(9000));
});
