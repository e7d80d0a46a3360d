// npm run bench [-- PART…]. A part is a file of this folder that exports `run`.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packageRoot } from "../../src/runtime/bundles.ts";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { OTHER_BUILD } from "./builds.ts";

const FOLDER = join(packageRoot(), "test/bench");
const PARTS = readdirSync(FOLDER)
  .filter((file) => /^export (async )?function run\(/m.test(readFileSync(join(FOLDER, file), "utf8")))
  .map((file) => basename(file, ".ts"));
/** The rest run only when they are named, or with `all`. */
const DEFAULT_PARTS = ["again", "evaluation", "projects", "search-configuration", "search-package", "explorer"];

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

const named = process.argv.slice(2).flatMap((name) => (name === "all" ? PARTS : [name]));
const unknown = named.find((name) => !PARTS.includes(name));
if (unknown !== undefined) stop(`There is no benchmark '${unknown}'. There are: ${PARTS.join(", ")}.`);
if (!nixpkgs) stop("The benchmark needs nixpkgs: set NIXPLORE_NIXPKGS to a checkout.");
if (!nixBin) stop("The benchmark needs Nix: set NIXPLORE_NIX_BIN to the folder that holds nix-instantiate.");
if (OTHER_BUILD && !existsSync(OTHER_BUILD)) stop(`BENCH_OTHER names ${OTHER_BUILD}, which does not exist.`);

for (const name of named.length > 0 ? named : DEFAULT_PARTS) {
  console.log(`## ${name}\n`);
  const part: { run(): Promise<void> } = await import(`../bench/${name}.ts`);
  await part.run();
}
