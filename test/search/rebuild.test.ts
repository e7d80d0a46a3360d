import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { keyOf } from "../../src/search/index/entries.ts";
import { NO_PART } from "../../src/search/index/findings.ts";
import { Hosts } from "../../src/search/plan/hosts.ts";
import { shareOfMachine } from "../../src/search/plan/machine.ts";
import { scratch } from "../support/cli.ts";
import { nixpkgs } from "../support/outside.ts";
import { configuration, emptyCache, rootOf, searched } from "./support.ts";

beforeEach(() => void emptyCache());

/** By path, what `read` says of each entry. */
function byPath({ entries }, read) {
  const pairs = entries.folders.flatMap((folder) =>
    folder.keys.map((_, place) => [
      [...folder.path, keyOf(folder, folder.first + place)].join("."),
      read(entries, folder.first + place),
    ]),
  );
  return Object.fromEntries(pairs);
}

const partsOf = (search) => byPath(search, ({ columns }, entry) => columns.part[entry]);
const contentsOf = (search) => byPath(search, (entries, entry) => ({ ...entries.findingOf(entry), part: undefined }));

async function expectAsIfNew(root, search) {
  const fresh = await searched({ ...root, spec: { ...root.spec, useCache: false } });
  expect(contentsOf(search)).toEqual(contentsOf(fresh.search));
}

describe("after an edit to one package", () => {
  test("what was found before its file was read is kept, and other versions of a set stay undescribed", async () => {
    const cwd = scratch({
      "default.nix": `let
        drv = description: { type = "derivation"; name = "p-1"; meta = { inherit description; }; };
        many = builtins.listToAttrs (builtins.genList (n: { name = "p\${toString n}"; value = drv "Filler"; }) 600);
      in many // { callPackage = 1; snake3Packages.a = drv "Hiss"; snake27Packages.a = drv "Hiss"; zed = drv (import ./zed.nix); }`,
      "zed.nix": '"Apples"',
    });
    const root = rootOf("import ./.", { cwd });
    const before = partsOf((await searched(root)).search);
    writeFileSync(join(cwd, "zed.nix"), '"Melons"');
    const { search, find } = await searched(root);
    expect([find("melons"), find("apples"), find("hiss")]).toEqual([["zed"], [], ["snake3Packages.a"]]);
    const after = partsOf(search);
    expect([after.p0 === before.p0, after.zed === before.zed]).toEqual([true, false]);
    await expectAsIfNew(root, search);
    expect((await searched(root)).wasBuilt).toBe(false);
  });
});

describe.skipIf(!nixpkgs)("after an edit to my configuration (skipped without nixpkgs)", () => {
  const submodule = (name) =>
    `mkOption { type = types.attrsOf (types.submodule { options.${name} = mkOption { }; }); }`;
  const VERSIONS = [
    "options.walrus = mkOption { }; config.people.ann = { };",
    `options.services.mail.otter = mkOption { }; options.files = ${submodule("mode")}; config.services.web.enable = true;`,
    `options.files = ${submodule("owner")}; config.services.web = { enable = true; port = 8080; }; config.people.bob.programs.git.enable = true;`,
    'config.variables.EDITOR = "vim"; config.people.bob = { ... }: { options.platypus = mkOption { }; };',
  ].map((body) => `{ lib, ... }: with lib; { ${body} }`);

  test("others' options are kept, and the index is what a new one would be", async () => {
    const { root, cwd } = configuration(VERSIONS[0]);
    await searched(root);
    for (const version of VERSIONS.slice(1)) {
      writeFileSync(join(cwd, "mine.nix"), version);
      const { search } = await searched(root);
      expect(partsOf(search)["config.services.mail.relay"]).toBe(NO_PART);
      await expectAsIfNew(root, search);
    }
  });

  test("what was kept is not kept past an edit to the file that it came from", async () => {
    const { root, cwd, theirs } = configuration(VERSIONS[0]);
    await searched(root);
    writeFileSync(join(cwd, "mine.nix"), VERSIONS[1]);
    await searched(root);
    writeFileSync(theirs, readFileSync(theirs, "utf8").replace("letters", "parcels"));
    expect((await searched(root)).find("parcels")).toEqual(["config.services.mail.relay"]);
  });

  test("in a flake, my work tree is told from its inputs", async () => {
    const { root, cwd, theirs } = configuration(VERSIONS[0]);
    const input = (folder) => `{ url = "path:${folder}"; flake = false; }`;
    writeFileSync(
      join(cwd, "flake.nix"),
      `{ inputs = { lib = ${input(`${nixpkgs}/lib`)}; theirs = ${input(dirname(theirs))}; };
         outputs = { lib, theirs, ... }: {
           nixosConfigurations.barn = (import lib).evalModules { modules = [ "\${theirs}/module.nix" ./mine.nix ]; }; }; }`,
    );
    execFileSync("sh", ["-c", "git init && git add ."], { cwd, stdio: "ignore" });
    const flake = { ...root, spec: { ...root.spec, target: { kind: "flake", ref: cwd, fragment: "" } } };
    await searched(flake);
    writeFileSync(join(cwd, "mine.nix"), VERSIONS[1]);
    const { search, find } = await searched(flake);
    expect([find("'otter"), find("'walrus")]).toEqual([["nixosConfigurations.barn.config.services.mail.otter"], []]);
    expect(partsOf(search)["nixosConfigurations.barn.config.services.mail.relay"]).toBe(NO_PART);
  });

  test("a host that fails for a while is not indexed from nothing afterwards", async () => {
    const { root, cwd } = configuration(VERSIONS[0], "{ nixosConfigurations.barn = host ./mine.nix; }");
    await searched(root);
    writeFileSync(join(cwd, "mine.nix"), "{ typo = 1; }");
    expect((await searched(root)).find("letters")).toEqual([]);
    writeFileSync(join(cwd, "mine.nix"), VERSIONS[1]);
    expect(partsOf((await searched(root)).search)["nixosConfigurations.barn.config.services.mail.relay"]).toBe(NO_PART);
  });

  test("the old index answers meanwhile, but never with what is gone", async () => {
    const { root, cwd } = configuration(VERSIONS[1]);
    await searched(root);
    writeFileSync(join(cwd, "mine.nix"), VERSIONS[0]);
    const [kept, gone] = [[], []];
    const onChange = (search) => {
      kept.push(search.hits("letters", 9).map(({ isStale }) => isStale === true));
      gone.push(...search.hits("'otter", 9), ...search.hits("'web.conf", 9));
    };
    expect((await searched(root, { onChange })).find("walrus")).toEqual(["config.walrus"]);
    expect([kept[0], kept.at(-1), kept.every((hits) => hits.length === 1), gone]).toEqual([[true], [false], true, []]);
  });
});

test("an index belongs to Nix's settings", async () => {
  const on = (system) => rootOf("{ ${builtins.currentSystem} = 1; }", { settings: [["system", system]] });
  await searched(on("mips-netbsd"));
  expect((await searched(on("riscv64-linux"))).find("")).toEqual(["riscv64-linux"]);
});

describe("crawlers", () => {
  test.each([
    [16, 64, 16],
    [16, 8, 3],
    [2, 64, 2],
    [4, 1, 1],
  ])("on %i cores with %i GB free are %i", (cores, gigabytes, count) => {
    expect(shareOfMachine(cores, gigabytes * 2 ** 30).crawlers).toBe(count);
  });

  test("take a host each, and share one only if much waits in it", () => {
    const queued = { attic: 10, barn: 10 };
    const hosts = new Hosts((host) => queued[host]);
    const admit = (crawler, host) => hosts.admit(crawler, host, false);
    expect([admit(1, "attic"), admit(1, "barn"), admit(2, "attic"), admit(2, "barn")]).toEqual([
      true,
      false,
      false,
      true,
    ]);
    Object.assign(queued, { attic: 9000, barn: 0 });
    expect(admit(2, "attic")).toBe(true);
  });
});
