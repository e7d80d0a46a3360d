// Makes a checkout runnable: installs what the lock file names and builds `dist/`, each only when it is out of date.
// Progress goes to standard error, so that `npm start --silent -- eval …` prints the value alone.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { addBytecode } from "./bytecode.js";
import { isStrayInstall, removeStrayLink } from "./global-install.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const INPUTS = ["bin", "components", "src", "evaluator", "scripts"];

const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function install() {
  console.error("nixplore: installing dependencies…");
  // The last three flags undo what a surrounding `npm install -g`, `--omit=dev` or `npm pack --dry-run` passes down.
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--global=false", "--include=dev", "--dry-run=false"];
  const { status } = spawnSync("npm", ["ci", "--prefix", root, ...flags], { cwd: root, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  if (!existsSync(join(root, "node_modules/esbuild"))) return false;
  // During `prepare`, npm is in the middle of its own install and has not written its record yet.
  return (
    process.argv.includes("--prepare") ||
    modified("node_modules/.package-lock.json") >= modified("package-lock.json") - 1000
  );
}

function isBuilt() {
  const built = modified("dist/nixplore.cjs");
  const files = INPUTS.filter((folder) => existsSync(join(root, folder))).flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  return ["package.json", "package-lock.json", ...files].every((file) => modified(file) < built);
}

if (isStrayInstall()) process.exit(0);
removeStrayLink(root);
if (!isInstalled()) install();
if (process.argv.includes("--rebuild") || !isBuilt()) await (await import("./build.js")).build(root);
addBytecode(join(root, "dist"));
