// The flake, the way in without flakes, the home-manager module and the man page.
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { OPTIONS } from "../../bin/command-line/options.ts";
import { packageRoot } from "../../src/runtime/bundles.ts";
import { isolatedEnv, nixplore, scratch } from "../support/cli.ts";
import { nixBin, nixpkgs } from "../support/outside.ts";

const ROOT = packageRoot();
const SYSTEMS = ["x86_64-linux", "aarch64-linux", "aarch64-darwin"];
const BUILD_TIMEOUT_MS = 900_000;
const homeManager = process.env.NIXPLORE_PROJECTS && join(process.env.NIXPLORE_PROJECTS, "home-manager");

const found = (program: string): string =>
  execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim();

function succeed(program: string, args: string[], env: NodeJS.ProcessEnv, cwd?: string): string {
  const { status, stdout, stderr } = spawnSync(program, args, { env, cwd, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return stdout;
}

function inBoth(expression: string): unknown {
  const ours = nixplore(["eval", "--json", "-E", expression]);
  expect(ours).toMatchObject({ status: 0, stderr: "" });
  const args = ["--store", "dummy://", "--eval", "--strict", "--json", "-E", expression];
  expect(JSON.parse(ours.stdout)).toEqual(JSON.parse(succeed(`${nixBin}/nix-instantiate`, args, isolatedEnv())));
  return JSON.parse(ours.stdout);
}

test("with no target, a clone opens the tour and not its own flake", () => {
  const tour = nixplore(["eval", "--offline", "--apply", "x: builtins.attrNames x", join(ROOT, "tour")]);
  expect(tour).toMatchObject({ status: 0, stderr: "" });
  expect(nixplore(["eval", "--offline", "--apply", "x: builtins.attrNames x"], { cwd: ROOT })).toEqual(tour);
});

test("the man page has every option", () => {
  const page = succeed(process.execPath, ["scripts/run.js", "scripts/man-page.ts"], process.env, ROOT);
  for (const { name } of OPTIONS) expect(page).toContain(`\\fB${`--${name}`.replaceAll("-", "\\-")}\\fR`);
  expect(page).not.toMatch(/^\.(?!(TH|SH|TP|nf|fi)\b)|^'/m);
});

describe.skipIf(!nixpkgs || !nixBin)("with NIXPLORE_NIXPKGS and NIXPLORE_NIX_BIN", () => {
  const outputs = `(import ${ROOT}/flake.nix).outputs { self = null; nixpkgs = {
    lib = import ${nixpkgs}/lib;
    legacyPackages = (import ${nixpkgs}/lib).genAttrs [ ${SYSTEMS.map((name) => `"${name}"`).join(" ")} ]
      (system: import ${nixpkgs} { inherit system; });
  }; }`;

  test.each(SYSTEMS)("the package for %s is the same in Nix and in nixplore", (system) => {
    const { path, script } = inBoth(
      `let it = (${outputs}).packages.${system}.default; in { path = it.drvPath; script = it.configurePhase + it.installPhase; }`,
    ) as Record<string, string>;
    expect(path).toMatch(/-nixplore-[\d.]+\.drv$/);
    const platform = system
      .replace(/(.*)-(.*)/, "$2-$1")
      .replace("x86_64", "x64")
      .replace("aarch64", "arm64");
    expect([...new Set(script.match(/(?<=node_modules\/@esbuild\/)\S+/g))]).toEqual([platform]);
    expect(script.includes("-wl-clipboard-") && script.includes("-xclip-")).toBe(system.endsWith("linux"));
  });

  test("the overlay and default.nix give the flake's package, and the shell has Node", () => {
    const facts = `let flake = ${outputs}; pkgs = import ${nixpkgs} { system = "x86_64-linux"; overlays = [ flake.overlays.default ]; };
      in [ (pkgs.nixplore == import ${ROOT} { inherit pkgs; }) (pkgs.nixplore == flake.packages.x86_64-linux.default)
        (builtins.elem pkgs.nodejs.name (map (it: it.name) flake.devShells.x86_64-linux.default.nativeBuildInputs)) ]`;
    expect(inBoth(facts)).toEqual([true, true, true]);
  });

  test.skipIf(!homeManager)("the home-manager module installs it and writes its settings (NIXPLORE_PROJECTS)", () => {
    const home = `nixplore: let inherit (import ${homeManager}/modules {
        pkgs = import ${nixpkgs} { system = "x86_64-linux"; };
        configuration = {
          imports = [ (${outputs}).homeModules.default ];
          home = { username = "ann"; homeDirectory = "/home/ann"; stateVersion = "25.11"; };
          programs = { inherit nixplore; };
        };
      }) config;
      in [ (builtins.any (it: it.pname or "" == "nixplore") config.home.packages)
        config.xdg.configFile."nixplore/config.toml".source.name or null ]`;
    const settings = `[ { } { enable = true; } { enable = true; package = null; settings.keys.quit = [ "x" ]; } ]`;
    expect(inBoth(`map (${home}) ${settings}`)).toEqual([
      [false, null],
      [true, null],
      [false, "nixplore-config.toml"],
    ]);
  });

  describe("built by Nix on a stand-in for nixpkgs' programs", () => {
    let folder: string;
    let out: string;

    beforeAll(() => {
      folder = realpathSync(mkdtempSync(join(tmpdir(), "nixplore-package-")));
      symlinkSync(process.execPath, join(folder, "node"));
      // This machine's npm keeps its own settings and cache, where `npm ci` has left every archive.
      const lent = Object.entries(process.env).filter(([name]) => /^(HOME|PATH|NODE_EXTRA_CA_CERTS)$/.test(name));
      const variables = lent.map(([name, value]) => `${name}='${value}'`).join(" ");
      writeFileSync(join(folder, "npm"), `#!/bin/sh\n${variables} exec '${found("npm")}' --prefer-offline "$@"\n`);
      chmodSync(join(folder, "npm"), 0o755);
      const standIn = `import ${ROOT}/test/nix/stand-in.nix { nixpkgs = ${nixpkgs}; lent = "${folder}";
        roots = [ "${dirname(dirname(found("tar")))}" "/usr" ]; bash = "${found("bash")}"; git = "${found("git")}"; }`;
      const store = `local?store=${folder}/store&state=${folder}/state&log=${folder}/log`;
      const settings = [
        "sandbox = false",
        "substituters =",
        "build-users-group =",
        "experimental-features = nix-command",
      ];
      const args = ["build", "--store", store, "--no-link", "--print-out-paths", "--print-build-logs", "--impure"];
      const env = { PATH: process.env.PATH, HOME: folder, NIX_CONFIG: settings.join("\n") };
      out = succeed(`${nixBin}/nix`, [...args, "--expr", `import ${ROOT} { pkgs = ${standIn}; }`], env).trim();
    }, BUILD_TIMEOUT_MS);

    afterAll(() => {
      execFileSync("chmod", ["-R", "u+w", folder]);
      rmSync(folder, { recursive: true });
    });

    test("it brings its Node and its git", () => {
      const repository = scratch({ "flake.nix": "{ outputs = { self }: { inherit (self) revCount; }; }" });
      const commit = "git init -q && git add . && git -c user.name=a -c user.email=a@example.invalid commit -qm a";
      succeed("sh", ["-c", commit], isolatedEnv(), repository);
      expect(succeed(`${out}/bin/nixplore`, ["eval", `${repository}#revCount`], isolatedEnv({ PATH: "" }))).toBe("1\n");
    });

    test("it has the tour, the completions and the man page", () => {
      const args = ["eval", "--apply", "builtins.isAttrs"];
      expect(succeed(`${out}/bin/nixplore`, args, isolatedEnv(), scratch())).toBe("true\n");
      const completions = [
        "bash-completion/completions/nixplore.bash",
        "fish/vendor_completions.d/nixplore.fish",
        "zsh/site-functions/_nixplore",
      ];
      for (const file of completions)
        expect(readFileSync(join(out, "share", file), "utf8")).toContain("override-input");
      expect(gunzipSync(readFileSync(join(out, "share/man/man1/nixplore.1.gz"))).toString()).toMatch(/^\.TH NIXPLORE/);
    });
  });
});
