import { expect, test } from "vitest";
import { osc52 } from "../../../src/explorer/terminal/clipboard.ts";
import { editorArguments } from "../../../src/explorer/terminal/editor.ts";
import { colour, themeFor } from "../../../src/explorer/terminal/theme.ts";
import { span } from "../../../src/shared/text/styled.ts";

test("OSC 52 is sent plain, and also wrapped for tmux and screen", () => {
  const text = Buffer.from("hé");
  expect(osc52(text, {})).toBe("\x1b]52;c;aMOp\x07");
  expect(osc52(text, { TMUX: "x" })).toBe("\x1b]52;c;aMOp\x07\x1bPtmux;\x1b\x1b]52;c;aMOp\x07\x1b\\");
  expect(osc52(text, { STY: "x" })).toBe("\x1bP\x1b]52;c;aMOp\x07\x1b\\");
});

test("each editor is told the line in its own way", () => {
  expect(editorArguments("nvim -u NONE", "/a.nix", 3)).toEqual(["+3", "/a.nix"]);
  expect(editorArguments("/usr/bin/code --wait", "/a.nix", 3)).toEqual(["--goto", "/a.nix:3"]);
  for (const editor of ['"/Applications/VS Code/code" -w', "'/mnt/c/VS Code/code.cmd'", "/VS\\ Code/code"]) {
    expect(editorArguments(editor, "/a.nix", 3)).toEqual(["--goto", "/a.nix:3"]);
  }
  expect(editorArguments("zed", "/a.nix", 3)).toEqual(["/a.nix:3"]);
});

test("the theme comes from the flag, then NO_COLOR, then COLORFGBG", () => {
  expect(themeFor("light", { NO_COLOR: "1" })).toBe("light");
  expect(themeFor("auto", { NO_COLOR: "1", COLORFGBG: "0;15" })).toBe("none");
  expect(themeFor("auto", { NO_COLOR: "", COLORFGBG: "0;15" })).toBe("light");
  expect(themeFor("auto", { COLORFGBG: "15;0" })).toBe("dark");
  expect(themeFor("auto", {})).toBeUndefined();
});

test("each span ends its own style", () => {
  const line = [span("a"), span("b", "string")];
  expect(colour(line, "dark")).toBe("a\x1b[32mb\x1b[0m");
  expect(colour(line, "none")).toBe("ab");
  expect(colour(line, "none", "selected")).toBe("\x1b[7ma\x1b[0m\x1b[7mb\x1b[0m");
});
