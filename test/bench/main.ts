// npm run bench [-- PART…]
import { nixBin, nixpkgs } from "../support/outside.ts";

const PARTS = {
  evaluation: () => import("./evaluation.ts"),
  explorer: () => import("./explorer.ts"),
  flake: () => import("./flake.ts"),
  diff: () => import("./diff.ts"),
  search: () => import("./search.ts"),
  scaling: () => import("./scaling.ts"),
};
/** The rest take minutes, and run only when they are named. */
const DEFAULT_PARTS = ["evaluation", "explorer"];

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) stop(`There is no benchmark '${unknown}'. There are: ${Object.keys(PARTS).join(", ")}.`);
if (!nixpkgs) stop("The benchmark needs nixpkgs: set NIXPLORE_NIXPKGS to a checkout.");
if (!nixBin) stop("The benchmark needs Nix: set NIXPLORE_NIX_BIN to the folder that holds nix-instantiate.");

for (const name of named.length > 0 ? named : DEFAULT_PARTS) {
  console.log(`## ${name}\n`);
  await (await PARTS[name]()).run();
}
