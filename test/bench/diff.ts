// `nixplore diff` beside the evaluation of both sides' store paths, which any comparison of derivations needs.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { nixpkgs } from "../support/outside.ts";
import { commandOf, ROUNDS, THIS_BUILD } from "./builds.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

const system = (settings: string) =>
  `import <nixpkgs/nixos> { configuration = { boot.loader.grub.device = "nodev"; system.stateVersion = "25.05";
    fileSystems."/" = { device = "/dev/sda1"; fsType = "ext4"; }; documentation.nixos.enable = false; ${settings} }; }`;

const git = (overlay: string) => `(import <nixpkgs> { overlays = [ (_: old: { ${overlay} }) ]; }).git`;

const FILES = {
  "system.nix": system(""),
  "sshd.nix": system("services.openssh.enable = true;"),
  "git.nix": git(""),
  "zlib.nix": git('zlib = old.zlib.overrideAttrs { patched = "yes"; };'),
  "edited.nix": system(""),
};

const CURLS = ["curl", "curl.override { http2Support = false; }"];
const SYSTEMS = ["system.nix", "sshd.nix"].map((file) => `(import ./${file}).system`);

/** Each of `sides` is evaluated by a process of its own, and their times are added. */
const CASES = [
  {
    name: "Two values: curl without HTTP/2",
    args: ["-f", "<nixpkgs>", ...CURLS],
    sides: CURLS.map((side) => `with import <nixpkgs> { }; ${side}`),
    expected: "- input nghttp2",
    rounds: ROUNDS,
  },
  {
    name: "--against: git with a changed zlib",
    args: ["zlib.nix", "--against", "git.nix"],
    sides: ["import ./git.nix", "import ./zlib.nix"],
    expected: '+ patched: "yes"',
    rounds: ROUNDS,
  },
  {
    name: "--set: NixOS with OpenSSH",
    args: ["system.nix", "--set", "services.openssh.enable", "true"],
    sides: SYSTEMS,
    expected: "services.openssh.enable: false → true",
    rounds: Math.ceil(ROUNDS / 3),
  },
  {
    name: "--since: the same edit",
    args: ["edited.nix", "--since", "HEAD"],
    sides: SYSTEMS,
    expected: "services.openssh.enable: false → true",
    rounds: Math.ceil(ROUNDS / 3),
  },
];

function layOut(folder: string): void {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  const identity = ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid", "-c", "commit.gpgSign=false"];
  for (const args of [["init"], ["add", ...Object.keys(FILES)], ["commit", "-m", "before"]]) {
    execFileSync("git", ["-C", folder, ...identity, ...args], { stdio: "ignore" });
  }
  writeFileSync(join(folder, "edited.nix"), FILES["sshd.nix"]);
}

export async function run(): Promise<void> {
  const [folder, cache] = ["files", "cache"].map((name) => mkdtempSync(join(tmpdir(), `nixplore-bench-${name}-`)));
  const env = { XDG_CACHE_HOME: cache, NIX_PATH: `nixpkgs=${nixpkgs}` };
  const nixplore = (...args: string[]) => measure(commandOf(THIS_BUILD, ...args, "--no-eval-cache"), env);
  const evaluate = (side: string) => nixplore("eval", "-E", `(${side.replace("./", `${folder}/`)}).drvPath`);
  const rows = [["Difference", "Lines", "diff, s", "Both sides, s", "Ratio", "CPU ratio", "diff, MB"]];
  const measured = new Map<string[], Run[][]>();
  try {
    layOut(folder);
    // Fills the parse cache.
    await evaluate(SYSTEMS[1]);
    for (const { name, args, sides, expected, rounds } of CASES) {
      const [evals, diffs] = [measured.get(sides) ?? [], [] as Run[]];
      for (let round = 0; round < rounds; round++) {
        evals[round] ??= [await evaluate(sides[0]), await evaluate(sides[1])];
        diffs.push(await nixplore("diff", ...args.map((arg) => (arg in FILES ? join(folder, arg) : arg))));
      }
      measured.set(sides, evals);
      const wrong =
        evals.flat().find(({ status }) => status !== 0) ?? diffs.find(({ stdout }) => !stdout.includes(expected));
      if (wrong) throw new Error(`${name}: wrong answer\n${wrong.stdout}${wrong.stderr}`);
      const [wall, cpu] = (["wall", "cpu"] as const).map((figure) => [
        median(diffs.map((one) => one[figure])),
        median(evals.map(([left, right]) => left[figure] + right[figure])),
      ]);
      const figures = [...wall, wall[0] / wall[1], cpu[0] / cpu[1]].map((figure) => figure.toFixed(2));
      const memory = median(diffs.map((one) => one.memory)).toFixed(0);
      rows.push([name, String(diffs[0].stdout.split("\n").length - 1), ...figures, memory]);
    }
  } finally {
    for (const each of [folder, cache]) rmSync(each, { recursive: true, force: true });
  }
  printTable(rows);
}
