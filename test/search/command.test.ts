import { describe, expect, test } from "vitest";
import { nixplore, scratch } from "../support/cli.ts";

const TOOLS = `{
  ripgrep = { type = "derivation"; name = "ripgrep-14"; meta.description = "Searches\\n\\tfiles \${builtins.fromJSON ''"\\u001b"''}[2J"; };
  more.ripgrep-all = 1;
}`;

describe("nixplore search", () => {
  test("prints a selector, a tab and a summary for each hit, with control bytes as text", () => {
    expect(nixplore(["search", "-E", TOOLS, "ripgrep"])).toEqual({
      status: 0,
      stdout: "ripgrep\tripgrep-14: Searches files \\x1b[2J\nmore.ripgrep-all\t1\n",
      stderr: expect.not.stringMatching(/warning|error/),
    });
  });

  test("takes several words, -A, --limit and --json", () => {
    const { stdout } = nixplore([
      "search",
      "-E",
      `{ a = ${TOOLS}; }`,
      "-A",
      "a",
      "--json",
      "--limit",
      "1",
      "more",
      "rip",
    ]);
    expect(JSON.parse(stdout)).toEqual([
      { selector: "a.more.ripgrep-all", path: "more.ripgrep-all", kind: "value", summary: "1" },
    ]);
  });

  test("searches below the place in a module system that a flake reference names", () => {
    const option = '{ _type = "option"; description = "A port."; }';
    const host = `{ config = { a.port = 1; b.port = 2; }; options = { _module = { }; a.port = ${option}; b.port = ${option}; }; }`;
    const flake = scratch({ "flake.nix": `{ outputs = _: { host = ${host}; }; }` });
    expect(nixplore(["search", `${flake}#host.config.b`, "port"]).stdout).toBe("config.b.port\tA port.\n");
  });

  test("says when nothing matches, as no description does with --names-only", () => {
    const { status, stdout, stderr } = nixplore(["search", "-E", TOOLS, "--names-only", "searches"]);
    expect([status, stdout, stderr]).toEqual([1, "", expect.stringContaining("nothing matches 'searches'")]);
  });

  test("shows the error of a root that fails", () => {
    const { status, stderr } = nixplore(["search", "-E", 'throw "no root"', "x"]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("error: no root")]);
  });

  test("gets past a value that exhausts its crawler's memory", () => {
    const text = "{ a = builtins.deepSeq (builtins.genList (n: builtins.genList (m: m) 9999) 9999) 1; b.needle = 1; }";
    const { stdout } = nixplore(["search", "-E", text, "needle"], { env: { NIXPLORE_HEAP_MB: "40" } });
    expect(stdout).toBe("b.needle\t1\n");
  });
});
