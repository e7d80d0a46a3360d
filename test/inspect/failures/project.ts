import { join } from "node:path";
import { decode } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { printValue } from "../../../evaluator/print/full.ts";
import { describeFailure } from "../../../src/inspect/failures/report.ts";
import { frameVariables } from "../../../src/inspect/failures/stacks.ts";
import { attrStep, type Selector } from "../../../src/shared/selectors/selector.ts";
import { openTarget } from "../../../src/target/open.ts";
import { Scope } from "../../../src/target/scope.ts";
import { scratch } from "../../support/cli.ts";
import { specOf } from "../../support/evaluate.ts";
import { nixpkgs } from "../../support/outside.ts";

export const at = (path: string): Selector => ({ steps: path === "" ? [] : path.split(".").map(attrStep) });

/** Opens the `default.nix` of a folder with these files, each given as its lines. `<library>` is its folder `library`. */
export function project(files: Record<string, string[]>, options = {}) {
  const folder = scratch(Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, lines.join("\n")])));
  const includes = [`library=${join(folder, "library")}`];
  const spec = specOf({ kind: "file", path: join(folder, "default.nix") }, { cwd: folder, includes, ...options });
  const log: string[] = [];
  const scope = new Scope(openTarget(spec, { log: ({ text }) => log.push(decode(text)) }), frameVariables);
  const print = (selector: Selector) => decode(printValue(scope.evaluator, scope.valueAt(selector)));
  const errorAt = (path: string) => attempt(() => print(at(path)));
  /** What follows Nix's message, with the columns closed up. */
  const explain = (path = "") => {
    const report = decode(describeFailure(scope.evaluator, errorAt(path), false, { scope, selector: at(path) }));
    const lines = report.slice(report.search(/^[A-Z]/m)).split("\n");
    return lines.map((line) => line.trim().replace(/ +/g, " "));
  };
  return { folder, scope, log, print, errorAt, explain };
}

/** A module system of these files and of `<library/options.nix>`, which declares a few options. Those named `part…` are left out. */
export const modules = (files: Record<string, string[]>) =>
  project({
    "default.nix": [
      `(import ${nixpkgs}/lib).evalModules { modules = [`,
      ...Object.keys(files)
        .filter((name) => !name.startsWith("part"))
        .map((name) => `./${name}`),
      "<library/options.nix> ]; }",
    ],
    "library/options.nix": [
      "{ lib, config, ... }: with lib; with types; let option = type: mkOption { inherit type; }; in {",
      "  options = { a = option int; b = option int; ports = option (listOf int); };",
      "  options.users = option (attrsOf (submodule { options.uid = option int; }));",
      "  options.warnings = mkOption { type = listOf str; default = [ ]; };",
      "  options.assertions = mkOption { type = listOf unspecified; default = [ ]; };",
      "  options.system = mkOption { default = asserts.checkAssertWarn config.assertions config.warnings 1; };",
      "  options.web = { enable = mkEnableOption null; root = mkOption { default = null; }; page = mkOption { }; };",
      "  options.old.enable = mkEnableOption null;",
      '  config.web.page = mkIf config.web.enable "${config.web.root}/index.html";',
      '  config.warnings = optional config.old.enable "old.enable will go away";',
      "}",
    ],
    ...files,
  });
