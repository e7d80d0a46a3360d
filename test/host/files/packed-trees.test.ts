import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { PackFile } from "../../../src/host/files/pack-file.ts";
import { limitsOf } from "../../../src/host/unpack/limits.ts";
import { spread } from "../../../src/host/unpack/spread.ts";
import { TreeWriter } from "../../../src/host/unpack/tree-writer.ts";
import { nix } from "../../support/evaluate.ts";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { makeTar } from "../../support/tar.ts";

/** Below a folder of this name, the file system folds case. */
vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  const fold = (path) => `${path}`.replace(/\/folded\/.*/, (rest) => rest.toLowerCase());
  return {
    ...fs,
    writeFileSync: (path, data, options) =>
      fs.writeFileSync(`${path}`.includes("/folded/") ? fold(path) : path, data, options),
  };
});

let box: Sandbox;

beforeEach(async () => {
  box = await Sandbox.create();
  for (const [name, value] of Object.entries(box.env)) vi.stubEnv(name, value);
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await box.remove();
});

const MEMBERS = [
  { name: "README", content: "upper" },
  { name: "readme", content: "lower", mode: 0o755 },
  { name: "lib/default.nix", content: "builtins.readFile ../README" },
  { name: "link", type: "2", link: "lib" },
  { name: "empty/", type: "5" },
];
const MANY = Array.from({ length: 5001 }, (_, index) => ({ name: `many/${index}` }));

function fetching(members: Parameters<typeof makeTar>[0]) {
  box.write(".", { "a.tar": makeTar(members) });
  return `(fetchTarball "file://${box.path("a.tar")}")`;
}

const survey = (tree: string) => `let t = ${tree}; in with builtins; [
  t (readDir t) (readFile "\${t}/readme") (import "\${t}/link") (readDir "\${t}/empty") (pathExists "\${t}/lib/none")
  "\${builtins.path { path = "\${t}/readme"; }}"
]`;

function entry() {
  const objects = box.path("cache/nixplore/sources/objects");
  return `${objects}/${readdirSync(objects)[0]}`;
}

test("names that differ only in case stay in the pack, where the file system folds them", () => {
  const tree = new TreeWriter(box.path("pack"), limitsOf({}), () => {});
  for (const name of ["README", "readme"]) tree.regular(name, false, 6)(Buffer.from(name));
  tree.finish(false);
  const pack = new PackFile(tree.file);
  expect(spread(pack, box.path("folded"), () => {})).toBe(false);
  expect(pack.read(pack.find("README")).toString()).toBe("README");
  pack.close();
});

test("a tree that the file system cannot hold is read from its pack", () => {
  const long = "n".repeat(300);
  const tree = fetching([...MEMBERS, { name: "L", type: "L", content: long }, { name: "cut", content: "long" }]);
  expect(nix().json(`map (name: builtins.readFile "\${${tree}}/\${name}") [ "README" "readme" "${long}" ]`)).toEqual([
    "upper",
    "lower",
    "long",
  ]);
  expect(readdirSync(entry())).toEqual(["pack", "size"]);
});

test("a large tree reads like a small one, and a file appears on disk once its real place is asked for", () => {
  const { ev, json } = nix();
  const [root, listing, ...rest] = json(survey(fetching([...MEMBERS, ...MANY])));
  expect(listing).toMatchObject({ README: "regular", link: "symlink", many: "directory" });
  expect(rest.slice(0, 4)).toEqual(["lower", "upper", {}, false]);
  expect(readdirSync(entry())).toEqual(["pack", "size"]);
  expect(readFileSync(ev.files.physical(`${root}/lib/default.nix`), "utf8")).toBe(MEMBERS[2].content);
});

test("a pack that is cut short is made again", async () => {
  const args = ["--no-eval-cache", "-E", `import "\${${fetching([...MEMBERS, ...MANY])}}/lib"`];
  await box.evaluate(args);
  truncateSync(`${entry()}/pack`, 1000);
  expect(await box.evaluate(args)).toBe("upper");
});

test.skipIf(!nixBin)("a packed tree gives Nix's values (skipped without it)", async () => {
  const expr = survey(fetching([...MEMBERS, ...MANY]));
  expect(nix().json(expr)).toEqual(await box.nixValue(["--impure", "--expr", expr]));
});
