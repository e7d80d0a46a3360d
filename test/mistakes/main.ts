// Plants one mistake at a time in a real configuration, and counts how often the planted line is named.
// NIXPLORE_STARTER=FOLDER node scripts/run.js test/mistakes/main.ts [NAME…]; docs/errors.md has the method.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commandOf, THIS_BUILD } from "../bench/builds.ts";
import { measure, printTable } from "../bench/measure.ts";
import { nixBin } from "../support/outside.ts";
import { MISTAKES, type Mistake, SPOTS, USER } from "./mistakes.ts";

const HOME_MANAGER = `inputs.home-manager.nixosModules.home-manager
{ home-manager.extraSpecialArgs = { inherit inputs; }; home-manager.users.${USER} = import ../home-manager/home.nix; }`;
// Where Nix's message ends.
const EXPLANATION = /(?<=\n\n)[A-Z][a-z ]+:\n/;
const CAUSE = /^ {2}(?:caused by|no file of yours)/m;

function edit(file: string, change: (text: string) => string): void {
  writeFileSync(file, change(readFileSync(file, "utf8")));
}

/** Returns the marked line, as `file:line`. */
function plant(folder: string, spot: Mistake["spot"], text: string): string {
  const { file, after } = SPOTS[spot];
  const lines = readFileSync(join(folder, file), "utf8").split("\n");
  const at = lines.findIndex((line) => after.test(line)) + 1;
  if (at === 0) throw new Error(`${file} has no line that matches ${after}`);
  const added = text.split("\n");
  lines.splice(at, 0, ...added.map((line) => `  ${line.replace(/^>/, "")}`));
  writeFileSync(join(folder, file), lines.join("\n"));
  return `${file}:${
    at +
    1 +
    Math.max(
      0,
      added.findIndex((line) => line.startsWith(">")),
    )
  }`;
}

/** A copy with home-manager as a NixOS module, and with unfree packages refused as they are by default. */
function prepare(starter: string, folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  cpSync(starter, folder, { recursive: true });
  execFileSync("chmod", ["-R", "u+w", folder]);
  for (const { file } of [SPOTS.system, SPOTS.home]) {
    edit(join(folder, file), (text) => text.replace("allowUnfree = true", "allowUnfree = false"));
  }
  plant(folder, "imports", HOME_MANAGER);
}

async function trial(starter: string, scratch: string, mistake: Mistake): Promise<string[]> {
  const folder = join(scratch, "config");
  prepare(starter, folder);
  for (const [spot, text] of Object.entries(mistake.beside ?? {})) plant(folder, spot as Mistake["spot"], text);
  for (const [name, text] of Object.entries(mistake.untracked ?? {})) writeFileSync(join(folder, name), text);
  const planted = plant(folder, mistake.spot, mistake.text);
  const names = (text: string): boolean => new RegExp(`${planted.replaceAll(".", "\\.")}(?!\\d)`).test(text);
  const target = `${folder}#nixosConfigurations.your-hostname.config.${mistake.attribute ?? "system.build.toplevel.drvPath"}`;
  const run = async (command: string[], env = {}): Promise<string> => {
    const { stderr } = await measure([...command, "--offline", "--no-eval-cache", target], env);
    return stderr;
  };
  const ours = await run(commandOf(THIS_BUILD, "eval"), { XDG_CACHE_HOME: join(scratch, "cache") });
  // Warnings that come before the mistake's own message have causes too.
  const own = ours.slice(Math.max(0, ours.search(mistake.says)));
  const start = own.search(mistake.kind === "warning" ? CAUSE : EXPLANATION);
  const explanation = start < 0 ? "" : own.slice(start).trimEnd();
  const shown = mistake.kind === "warning" ? explanation.split("\n")[0] : explanation;
  console.error(`--- ${mistake.name}, at ${planted}\n${mistake.says.test(ours) ? shown : ours}`);
  const flakes = ["--extra-experimental-features", "nix-command flakes"];
  const theirs = nixBin && (await run([join(nixBin, "nix"), ...flakes, "eval"]));
  const verdict = (whole: string, text: string): string =>
    !mistake.says.test(whole) ? "not met" : names(text) ? "yes" : "no";
  const places = new Set(shown.match(/(?<![\w/-])(nixos|home-manager|overlays)\/[\w-]+\.nix:\d+/g));
  return [
    mistake.kind,
    mistake.name,
    verdict(ours, shown),
    `${places.size}`,
    `${shown.split("\n").length}`,
    theirs ? verdict(theirs, theirs) : "-",
  ];
}

const starter = process.env.NIXPLORE_STARTER;
if (!starter) {
  console.error(
    "Set NIXPLORE_STARTER to a locked git copy of the 'standard' template of Misterio77/nix-starter-configs.",
  );
  process.exit(2);
}
const wanted = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), "nixplore-mistakes-"));
const rows: string[][] = [];
try {
  for (const mistake of MISTAKES.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
    rows.push(await trial(starter, scratch, mistake));
    console.error(rows.at(-1).join(" | "));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
printTable([["Kind", "Mistake", "Named", "Own lines shown", "Rows", "Named by Nix"], ...rows]);
const count = (column: number): number => rows.filter((row) => row[column] === "yes").length;
console.log(`Of ${rows.length} planted lines, nixplore names ${count(2)}${nixBin ? ` and Nix ${count(5)}` : ""}.`);
if (rows.some((row) => row.includes("not met"))) process.exitCode = 1;
