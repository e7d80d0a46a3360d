import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { isolatedEnv, NIXPLORE, nixplore, scratch } from "../support/cli.ts";

const printed = (args, options?) => {
  const { status, stdout, stderr } = nixplore(["eval", ...args], options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
};

describe("nixplore eval", () => {
  it("prints Nix, JSON or raw text", () => {
    const expr = '{ b = [ 1.5 "ñ\\n" ]; "a b" = null; }';
    expect(printed(["-E", expr])).toBe('{ "a b" = null; b = [ 1.5 "ñ\\n" ]; }\n');
    expect(printed(["--json", "-E", expr])).toBe('{"a b":null,"b":[1.5,"ñ\\n"]}\n');
    expect(printed(["--raw", "-A", "b.[1]", "-E", expr])).toBe("ñ\n");
  });

  it.each([[["-"]], [["-f", "-"]]])("reads the expression from standard input with %j", (args) => {
    const options = { input: "1 + 1", env: isolatedEnv(), encoding: "utf8" } as const;
    expect(execFileSync(process.execPath, [NIXPLORE, "eval", ...args], options)).toBe("2\n");
  });

  it("takes values that look like options, and values attached to their option", () => {
    expect(printed(["-E", "-1"])).toBe("-1\n");
    expect(printed(["--expr={ x }: x", "--argstr", "x", "--json"])).toBe('"--json"\n');
  });

  it("calls functions on the way to an attribute, and the result only when given arguments", () => {
    const cwd = scratch({ "default.nix": "{ n ? 1 }: { xs = [ ({ s ? null, ... }: [ n s ]) ]; }" });
    expect(printed(["-f", "."], { cwd })).toBe("<LAMBDA>\n");
    expect(printed(["-f", ".", "-A", "xs.0"], { cwd })).toBe("<LAMBDA>\n");
    expect(printed(["-f", ".", "-A", "xs.0", "--arg", "n", "2 + 3", "--argstr", "s", "é"], { cwd })).toBe(
      '[ 5 "é" ]\n',
    );
  });

  it("prints what the function of --apply makes of the value", () => {
    const cwd = scratch({ "default.nix": '{ hosts = { b = throw "no"; a = 1; }; }', "f.nix": "set: set.a + 1" });
    const applied = (text: string) => ["-f", ".", "-A", "hosts", "--json", "--apply", text];
    expect(printed(applied("builtins.attrNames"), { cwd })).toBe('["a","b"]\n');
    expect(printed(applied("import ./f.nix"), { cwd })).toBe("2\n");
    expect(nixplore(["eval", ...applied("1")], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("not a function"),
    });
  });

  it("searches -I before NIX_PATH", () => {
    const cwd = scratch({ "one/x.nix": "1", "two/x.nix": "2", "two/y.nix": "3" });
    expect(
      printed(["-I", "one", "-E", "[ (import <x.nix>) (import <y.nix>) ]"], { cwd, env: { NIX_PATH: "two" } }),
    ).toBe("[ 1 3 ]\n");
  });

  it("sends traces to standard error", () => {
    expect(nixplore(["eval", "-E", 'builtins.trace "hi" 1'])).toEqual({
      status: 0,
      stdout: "1\n",
      stderr: "trace: hi\n",
    });
  });

  it("names a missing file, and shows where a syntax error is", () => {
    const cwd = scratch({ "bad.nix": "{\n  a = 1\n}\n" });
    expect(nixplore(["eval", "-f", "gone.nix"], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/gone\.nix' does not exist/),
    });
    const { status, stderr } = nixplore(["eval", "bad.nix"], { cwd });
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /^error: syntax error, unexpected '}'.*\n +at .*bad\.nix:3:1:\n +2\| +a = 1\n +3\| }\n +\| \^/,
    );
  });

  it("ends quietly when its reader leaves", () => {
    const script = `set -o pipefail; "$0" "$1" eval -E 'builtins.genList toString 200000' | head -c 5`;
    const { status, stdout, stderr } = spawnSync("bash", ["-c", script, process.execPath, NIXPLORE], {
      env: isolatedEnv(),
      encoding: "utf8",
    });
    expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: '[ "0"', stderr: "" });
  });
});

describe("wrong usage", () => {
  it.each([
    [["--frob"], "unknown option '--frob'"],
    [["eval", "--arg", "x"], "'--arg' needs NAME and EXPR"],
    [["eval", "--json=1"], "'--json' takes no value"],
    [["eval", "--json", "--raw", "-E", "1"], "only one of '--json' and '--raw'"],
    [["eval", "-E", "1", "extra"], "unexpected argument 'extra'"],
    [["eval", "-E", "1", "-A", 'a."b'], "missing closing quote"],
    [["eval", "--watch"], "'--watch' does not apply to 'eval'"],
    [["--selector", "xml"], "takes rfc, nix, attr"],
    [["search", "-E", "1"], "'search' needs a QUERY"],
    [["search", "--limit", "0", "-E", "1", "x"], "'--limit' takes a whole number"],
    [["diff", "-E", "1", "a"], "two expressions"],
    [["completions", "csh"], "bash, zsh or fish"],
  ])("%j exits with 2", (args, message) => {
    expect(nixplore(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("help", () => {
  it.each([[[]], [["eval"]], [["search"]], [["diff"]], [["completions"]]])(
    "%j has its usage and examples",
    (command) => {
      expect(nixplore([...command, "--help"]).stdout).toMatch(
        new RegExp(`^Usage:\\s+nixplore ${command}.*Options:.*Examples:`, "s"),
      );
    },
  );

  it("has a version", () => {
    expect(nixplore(["--version"]).stdout).toMatch(/^nixplore \d+\.\d+\.\d+\n$/);
  });

  it.each([
    ["nixplore e", "eval"],
    ["nixplore eval --ra", "--raw"],
    ["nixplore search --n", "--nixos --no-cache --no-eval-cache --names-only"],
    ["nixplore --theme d", "dark"],
    ["nixplore completions f", "fish"],
  ])("bash completes '%s'", (line, expected) => {
    const ask = `COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _nixplore; echo "\${COMPREPLY[*]}"`;
    const script = nixplore(["completions", "bash"]).stdout;
    expect(execFileSync("bash", ["-c", `${script}\n${ask}`], { encoding: "utf8" })).toBe(`${expected}\n`);
  });
});
