import { join } from "node:path";
import { expect, test } from "vitest";
import { readSettings } from "../../../src/explorer/settings/settings.ts";
import { scratch } from "../../support/cli.ts";
import { explore } from "../../support/explorer.tsx";
import { start } from "../start.ts";

const read = (contents) => readSettings(join(scratch({ "config.toml": contents }), "config.toml"));

const ALL = `theme = "light"
mouse = false
selector = "attr"
clipboard = "tee copy"
[colours]
string = "bold #ff8000 on 17"
dim = "bright-blue"
[keys]
quit = ["x", "^q", "Ctrl-x"]
copyRfc = "gp"
toggle = ["space"]
`;

test.each([
  ["plain", ALL],
  ["with a byte-order mark and CRLF", `\ufeff${ALL.replaceAll("\n", "\r\n")}`],
  ["in UTF-16", Buffer.from(`\ufeff${ALL}`, "utf16le")],
])("every setting is read from a file that is %s", (_, contents) => {
  expect(read(contents)).toEqual({
    settings: {
      theme: "light",
      mouse: false,
      selector: "attr",
      clipboard: "tee copy",
      colours: { string: "1;38;2;255;128;0;48;5;17", dim: "94" },
      keys: { quit: ["x", "ctrl+q", "ctrl+x"], copyRfc: ["g p"], toggle: [" "] },
    },
  });
});

test.each([
  ['# them = 1\nmouse = true\nthem = "dark"', ":3: unknown setting 'them'; did you mean 'theme'?"],
  ['theme = "drak"', ":1: unknown theme 'drak'; did you mean 'dark'?"],
  ['[keys]\nup = ["k"]\nqiut = ["x"]', ":3: unknown action 'qiut'; did you mean 'quit'?"],
  ['[keys]\nquit = [\n  "x",\n  "escpe",\n]', ":4: unknown key 'escpe'; did you mean 'escape'?"],
  ['[keys]\nquit = ["x"]\nreload = ["x"]', ":3: 'x' is taken by 'quit' already"],
  ['[colors]\nerror = "bold rde"', ":2: unknown colour 'rde'; did you mean 'red'?"],
  ['\nmouse = "no"', ":2: 'mouse' takes true or false"],
  ['theme = "dark"\n[keys\n', ":2: Invalid TOML"],
])("a mistake names its line and leaves the defaults: %j", (contents, problem) => {
  expect(read(contents)).toEqual({ settings: {}, problem: expect.stringContaining(`config.toml${problem}`) });
});

test("no file is no problem", () => {
  expect(readSettings(join(scratch(), "config.toml"))).toEqual({ settings: {} });
});

test("a key of the user's replaces the action's own, and is taken from any other; help and hints follow", () => {
  const explorer = explore("{ a = 1; b = 2; }", { rows: 24, keys: { filter: ["j"], down: ["s"], quit: ["y"] } });
  expect(explorer.lines.at(-2)).toMatch(/^ j filter/);
  expect(explorer.type("s").selector).toBe("b");
  expect(explorer.type("/q").state).toMatchObject({ mode: { kind: "tree" } });
  expect(explorer.type("jsy").state.mode).toMatchObject({ kind: "filter", line: { text: "sy" } });
  expect(explorer.type("\x1b").type("?").screen).toMatch(/s k .*next, previous row/);
  expect(explorer.type("q").state.exit).toBeUndefined();
  expect(explorer.type("y").state.exit).toEqual({ status: 0 });
});

test("the explorer follows the file, and flags win over it", async () => {
  const XDG_CONFIG_HOME = scratch({ "nixplore/config.toml": ALL.replace('copyRfc = "gp"', "") });
  const pty = start(["-E", "{ a = [ 1 ]; }", "--theme", "dark"], { env: { XDG_CONFIG_HOME } });
  await pty.reaches("a");
  expect(pty.output).toContain("48;5;236");
  expect(pty.output).not.toContain("\x1b[?1000h");
  expect(await pty.type("lP").exits()).toBe(0);
  expect(pty.screen).toContain("a.0");
});
