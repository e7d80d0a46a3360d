import { join } from "node:path";
import { vi } from "vitest";
import { Entries } from "../../src/search/index/entries.ts";
import { Search } from "../../src/search/search.ts";
import { showSelector } from "../../src/shared/selectors/format.ts";
import { parsePath } from "../../src/shared/selectors/parse.ts";
import { scratch } from "../support/cli.ts";
import { specOf } from "../support/evaluate.ts";
import { nixpkgs } from "../support/outside.ts";

/** Points this process, and so its crawlers, at an empty cache. */
export function emptyCache() {
  const folder = scratch();
  vi.stubEnv("HOME", folder);
  vi.stubEnv("XDG_CACHE_HOME", folder);
  return folder;
}

export const rootOf = (text, { base = "", ...options } = {}) => ({
  spec: specOf({ kind: "expr", text }, { useCache: true, ...options }),
  base: parsePath(base),
});

/** A finished search. `wasBuilt` tells whether any crawler had work to do. */
export async function searched(root, options = {}) {
  const phases = new Set();
  const onChange = () => {
    phases.add(search.progress.phase);
    options.onChange?.(search);
  };
  const search = new Search(root, { ...options, onChange });
  await search.complete();
  const find = (query, limit = 50) => search.hits(query, limit).map((hit) => showSelector(hit.selector));
  return { search, find, wasBuilt: phases.has("names") || phases.has("descriptions") };
}

/** An index without an evaluator. A string is a package's description, `{ $: finding }` a leaf, and the rest sets. */
export function entriesOf(tree, terrain = "packages") {
  const entries = new Entries();
  const listingOf = (set) => ({ terrain, isMarked: true, shape: Object.keys(set).join(), keys: Object.keys(set) });
  const findingOf = (value) =>
    typeof value === "string"
      ? { kind: terrain === "options" ? "option" : "package", description: value }
      : (value.$ ?? { kind: "set", listing: listingOf(value) });
  const describe = (path, set) => {
    const findings = Object.values(set).map(findingOf);
    entries.add({ path, places: [...findings.keys()], findings });
    for (const [at, key] of Object.keys(set).entries()) if (findings[at].listing) describe([...path, key], set[key]);
  };
  entries.addRoot(listingOf(tree));
  describe([], tree);
  return entries;
}

const THEIRS = `{ lib, config, ... }: with lib; {
  options = {
    services.web = { enable = mkEnableOption "the web server"; port = mkOption { default = 80; }; };
    services.mail.relay = mkOption { description = "Passes letters on."; };
    people = mkOption { default = { }; type = types.attrsOf (types.submodule { options.programs.git.enable = mkEnableOption "Git"; }); };
    files = mkOption { default = { }; type = types.attrsOf (types.submodule { options.text = mkOption { }; }); };
    variables = mkOption { default = { }; type = types.attrsOf types.str; };
    tools = mkOption { type = types.listOf types.str; };
  };
  config = { files."web/web.conf" = mkIf config.services.web.enable { text = "listen"; }; tools = [ "bash" ]; };
}`;

/** A project whose `host` is one of my modules beside those of another project. */
export function configuration(mine, top = "host ./mine.nix") {
  const theirs = join(scratch({ "flake.nix": "{ }", "module.nix": THEIRS }), "module.nix");
  const cwd = scratch({
    "default.nix": `let host = module: (import ${nixpkgs}/lib).evalModules { modules = [ ${theirs} module ]; }; in ${top}`,
    "mine.nix": mine,
  });
  return {
    cwd,
    theirs,
    root: { spec: specOf({ kind: "file", path: cwd }, { useCache: true, cwd }), base: parsePath("") },
  };
}
