import { describe, expect, test } from "vitest";
import { PACKAGES, tinyFlake, tinySystem } from "../inspect/dependencies/tiny-system.ts";
import { nixplore, scratch } from "../support/cli.ts";
import { nixpkgs } from "../support/outside.ts";

const withoutPaths = (text: string) =>
  text.replace(/^\/nix\/store.*\n/gm, "").replace(/\S*\/(base|home|hardware)\.nix/g, "$1.nix");

describe("why, on a package", () => {
  const folder = () => scratch({ "default.nix": PACKAGES });
  const why = (...args: string[]) => nixplore(["why", "-f", ".", ...args], { cwd: folder() });

  test("gives the chain that may last, and then a shorter one through a tool", () => {
    const { status, stdout } = why("-A", "viewer", "libc");
    expect(status).toBe(0);
    expect(withoutPaths(stdout).replace(/ {2}default\.nix:\d+/g, "")).toBe(
      [
        "libc-1.0: needed through other packages",
        "",
        "  viewer-1.0",
        "  └─ png-1.0  in its buildInputs",
        "     └─ zlib-1.0  in its buildInputs",
        "        └─ libc-1.0  in its buildInputs",
        "",
        "  A shorter chain, through a build's tools or sources:",
        "",
        "  viewer-1.0",
        "  └─ compiler-1.0  in its nativeBuildInputs",
        "     └─ libc-1.0  in its buildInputs",
        "",
        "Nothing was built: this is what the build needs. Which of it stays at run time, only a build can tell.",
        "",
      ].join("\n"),
    );
  });

  test("prints JSON, with a selector for each link", () => {
    const [match] = JSON.parse(why("-A", "viewer", "zlib", "--json").stdout).matches;
    expect(match.chains[0].links.map(({ name, attributes, selector }) => [name, attributes, selector])).toEqual([
      ["png-1.0", ["buildInputs"], "viewer.buildInputs.[0]"],
      ["zlib-1.0", ["buildInputs"], "viewer.buildInputs.[0].buildInputs.[0]"],
    ]);
  });

  test("exits with 1 if nothing matches, and offers similar names", () => {
    expect(why("-A", "viewer", "zlip")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Similar names: zlib"),
    });
    const { status, stdout } = why("-A", "viewer", "lib", "--json");
    expect([status, JSON.parse(stdout).matches]).toEqual([1, []]);
  });

  test.each([
    [[], "only a derivation"],
    [["-A", "refused"], "refused"],
    [["-A", "nothing"], "nothing"],
  ])("exits with 2 on trouble: %j", (args, message) => {
    expect(why(...args, "zlib")).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("takes a flake to mean its default package, and otherwise says what there is", () => {
    const flake = (outputs: string) => scratch({ "flake.nix": `{ outputs = _: with ${PACKAGES}; ${outputs}; }` });
    const run = (outputs: string) => nixplore(["why", `path:${flake(outputs)}`, "zlib", "--system", "x86_64-linux"]);
    expect(run("{ packages.x86_64-linux.default = png; }").stdout).toContain("zlib-1.0: png-1.0 refers to it directly");
    expect(run("{ nixosConfigurations = { one = { }; two = { }; }; }").stderr).toMatch(
      /nixosConfigurations\.one\s+nixosConfigurations\.two/,
    );
  });
});

describe.skipIf(!nixpkgs)("why, on a system (skipped without nixpkgs)", () => {
  test("starts at the option, and goes back to my line", () => {
    const { stdout, stderr } = nixplore(["why", "-f", ".", "httpd"], {
      cwd: tinySystem("{\n  services.desktop.enable = true;\n}"),
    });
    expect(stderr).toBe("");
    expect(withoutPaths(stdout).split("\n").slice(0, 9)).toEqual([
      "httpd-1.0: the system refers to it directly",
      "",
      "  httpd-1.0 comes from systemd.services.httpd.ExecStart  base.nix:21",
      "  └─ because services.httpd.enable = true  base.nix:19",
      "     └─ because services.desktop.enable = true  mine.nix:2",
      "",
      "  system",
      "  └─ unit-httpd.service  in its build script",
      "     └─ httpd-1.0  in its unit's ExecStart",
    ]);
  });

  test("the system's derivation stands for the system too", () => {
    const cwd = tinySystem("{ programs.ping.enable = true; }");
    const [match] = JSON.parse(
      nixplore(["why", "-f", ".", "-A", "config.system.build.toplevel", "ping", "--json"], { cwd }).stdout,
    ).matches;
    expect(match.chains[0].options).toMatchObject([
      {
        name: "environment.systemPackages",
        mine: true,
        because: [{ name: "programs.ping.enable", place: { text: "mine.nix:1" } }],
      },
    ]);
  });

  test("in a flake, another input's module is there by my line, and the system's own by default", () => {
    const why = (name: string) => nixplore(["why", `path:${tinyFlake()}`, name, "--impure"]);
    expect(why("driver")).toMatchObject({
      stdout: expect.stringContaining("because you import hardware/default.nix  flake.nix:6"),
    });
    expect(why("nano").stdout).toContain("It is a default");
  });

  test("says that a default is one, and what turns it off", () => {
    const { stdout } = nixplore(["why", "-f", ".", "nano"], { cwd: tinySystem("{ }") });
    expect(stdout).toContain(
      "It is a default: no line of yours asks for it.\n  programs.nano.enable = false turns it off.",
    );
  });
});
