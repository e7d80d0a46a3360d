import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyMessage } from "../../../src/explorer/driver/copied.ts";
import { takesOsc52 } from "../../../src/explorer/terminal/clipboard.ts";
import { scratch } from "../../support/cli.ts";
import { install, start } from "../start.ts";

const said = (delivery, notes = []) => copyMessage({ kind: "copy", text: "a.b", notes }, delivery).text;

test("a copy is called done only where that is known", () => {
  expect(said({ tool: "xclip", byTerminal: false })).toBe("copied a.b");
  expect(said({ byTerminal: takesOsc52({ TERM: "foot" }) })).toBe("copied a.b");
  expect(said({ tool: "xclip" }, ["1 value failed"])).toBe("copied, but 1 value failed");
  expect(said({ isInTmux: true })).toBe("copied a.b to tmux");
  expect(said({ byTerminal: takesOsc52({ TERM: "xterm-256color" }) })).toMatch(
    /^copied a.b if the terminal takes OSC 52/,
  );
  for (const env of [{ TERM: "linux" }, { TERM: "xterm-256color", VTE_VERSION: "7600" }]) {
    expect(said({ byTerminal: takesOsc52(env) })).toMatch(/^nothing reached the clipboard.*wl-clipboard or xclip/);
  }
});

test("a copy that went nowhere is reported even if the explorer is left at once", async () => {
  const pty = start(["-E", "{ a = 1; }"], { env: { VTE_VERSION: "7600" } });
  await pty.reaches("a");
  await pty.type("ypq").exits();
  expect(pty.output).toContain("nothing reached the clipboard");
});

test("of two quick copies the second stays, though the first is slower; clip.exe gets no byte-order mark", async () => {
  const folder = scratch();
  const pty = start(["-E", '{ a = "é"; }']);
  install(pty, "clip.exe", `mkdir ${folder}/first && sleep 0.3; cat > ${folder}/got`);
  await pty.reaches("a");
  await pty.type("ypysq").exits();
  expect(readFileSync(join(folder, "got"))).toEqual(Buffer.from("é", "utf16le"));
});
