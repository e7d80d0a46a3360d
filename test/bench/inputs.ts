// What it costs to have nixpkgs as a flake's input: a local folder, which is hashed, and a commit, which is read out of git.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { nixBin, nixpkgs } from "../support/outside.ts";
import { Sandbox } from "../support/sandbox.ts";
import { commandOf, OTHER_BUILD, ROUNDS, THIS_BUILD } from "./builds.ts";
import { checked, expectSameAnswer, figures, middle } from "./flake.ts";
import { printTable, type Run } from "./measure.ts";

/** Unlike the flag, this passes with a build that remembers no answers. */
const NO_ANSWERS = { NIX_CONFIG: "eval-cache = false" };
const HELLO = '{ system = "x86_64-linux"; config = { }; overlays = [ ]; }';

/** A flake whose `v` is the derivation of hello, in the nixpkgs that `pins` lock. */
function lockedFlake(box: Sandbox, original: Record<string, string>, pins: object) {
  const attributes = Object.entries(original).map(([name, value]) => `${name} = "${value}";`);
  const nodes = { root: { inputs: { nixpkgs: "nixpkgs" } }, nixpkgs: { original, locked: { ...original, ...pins } } };
  const folder = box.write(original.type, {
    "flake.nix": `{ inputs.nixpkgs = { ${attributes.join(" ")} }; outputs = inputs: { v = (import inputs.nixpkgs ${HELLO}).hello.drvPath; }; }`,
    "flake.lock": JSON.stringify({ version: 7, root: "root", nodes }),
  });
  return `${folder}#v`;
}

/** Its files go straight into a pack, as in a clone, but without the deltas, which would take minutes to find. */
function repository(box: Sandbox) {
  const git = (...args: string[]) =>
    box.git(".", "--git-dir=repo", `--work-tree=${nixpkgs}`, "-c", "gc.auto=0", ...args);
  box.git(".", "init", "--quiet", "--bare", "repo");
  box.write("repo/info", { attributes: "* -text -ident\n" });
  git("-c", "core.compression=1", "-c", "core.bigFileThreshold=1", "add", "--all", "--force");
  git("commit", "--quiet", "--message", "nixpkgs");
  return git("rev-parse", "HEAD");
}

function report(title: string, runs: Record<string, Run[]>) {
  const [base] = Object.values(runs);
  expectSameAnswer(Object.values(runs).flat());
  printTable([
    [title, "wall s", "CPU s", "MB", "wall over the first row"],
    ...Object.entries(runs).map(([name, each]) => [
      name,
      ...figures(each),
      (middle(each, "wall") / middle(base, "wall")).toFixed(2),
    ]),
  ]);
}

export async function run(): Promise<void> {
  const box = await Sandbox.create();
  const runs: Record<string, Run[]>[] = [{}, {}];
  const note = (table: number, name: string, each: Run) => {
    runs[table][name] = [...(runs[table][name] ?? []), each];
  };
  const ours = (build: string, ...args: string[]) =>
    checked(commandOf(build, "eval", "--raw", ...args), {
      ...box.env,
      ...NO_ANSWERS,
      XDG_CACHE_HOME: box.path(build === THIS_BUILD ? "cache" : "other"),
    });
  const forget = () => rmSync(box.path("cache/nixplore/sources"), { recursive: true, force: true });
  try {
    const { stdout: narHash } = await ours(THIS_BUILD, "-E", `(fetchTree "path:${nixpkgs}").narHash`);
    const local = lockedFlake(box, { type: "path", path: nixpkgs }, { narHash });
    const bare = ["-E", `(import ${nixpkgs} ${HELLO}).hello.drvPath`];
    for (const build of [THIS_BUILD, OTHER_BUILD]) if (build) await ours(build, ...bare);
    for (let round = 0; round < ROUNDS; round++) {
      forget();
      note(0, "no flake, so no hash", await ours(THIS_BUILD, ...bare));
      note(0, "first use", await ours(THIS_BUILD, local));
      note(0, "again", await ours(THIS_BUILD, local));
      if (OTHER_BUILD) note(0, "again, other build", await ours(OTHER_BUILD, local));
    }
    report("hello.drvPath, nixpkgs in a folder", runs[0]);

    const original = { type: "git", url: `file://${box.path("repo")}` };
    const inGit = lockedFlake(box, original, { narHash, rev: repository(box) });
    note(
      1,
      "Nix, first use",
      await checked([join(nixBin, "nix"), "eval", "--raw", inGit], { ...box.env, ...box.nixEnv }),
    );
    if (OTHER_BUILD) note(1, "first use, other build", await ours(OTHER_BUILD, inGit));
    for (let round = 0; round < ROUNDS; round++) {
      forget();
      note(1, "first use", await ours(THIS_BUILD, inGit));
      note(1, "again", await ours(THIS_BUILD, inGit));
    }
    report("hello.drvPath, nixpkgs locked in git", runs[1]);
  } finally {
    await box.remove();
  }
}
