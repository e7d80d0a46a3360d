// `nixplore diff` beside the evaluation of both sides' store paths, which any comparison of derivations needs.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundlePath } from "../../src/runtime/bundles.ts";
import { nixpkgs } from "../support/outside.ts";
import { measure, median, printTable, type Run } from "./measure.ts";

const system = (settings: string) =>
  `import <nixpkgs/nixos> { configuration = { boot.loader.grub.device = "nodev"; system.stateVersion = "25.05";
    fileSystems."/" = { device = "/dev/sda1"; fsType = "ext4"; }; ${settings} }; }`;

const PATCHED = `(extend (_: old: { zlib = old.zlib.overrideAttrs { patched = "yes"; }; }))`;

const CASES = [
  {
    name: "curl without HTTP/2",
    sides: ["curl", "curl.override { http2Support = false; }"],
    expected: "- input nghttp2",
    runs: 5,
  },
  { name: "git with a changed zlib", sides: ["git", `${PATCHED}.git`], expected: '+ patched: "yes"', runs: 3 },
  {
    name: "NixOS with OpenSSH enabled",
    sides: [system(""), system("services.openssh.enable = true;")],
    toDerivation: ".system",
    expected: "services.openssh.enable: false → true",
    runs: 1,
  },
];

export async function run(): Promise<void> {
  const cache = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  const env = { XDG_CACHE_HOME: cache, NIX_PATH: `nixpkgs=${nixpkgs}` };
  const nixplore = (...args: string[]) => measure([process.execPath, bundlePath("nixplore.cjs"), ...args], env);
  const rows = [["Difference", "Lines", "diff, s", "both drvPaths, s", "Ratio", "CPU ratio", "diff, MB"]];
  try {
    for (const { name, sides, expected, runs, toDerivation = "" } of CASES) {
      const paths = `with import <nixpkgs> { }; [ ${sides.map((side) => `(${side})${toDerivation}.drvPath`).join(" ")} ]`;
      await nixplore("eval", "-E", paths);
      const [evals, diffs]: Run[][] = [[], []];
      for (let round = 0; round < runs; round++) {
        evals.push(await nixplore("eval", "-E", paths));
        diffs.push(await nixplore("diff", "-f", "<nixpkgs>", ...sides));
      }
      const wrong = evals.find(({ status }) => status !== 0) ?? diffs.find(({ stdout }) => !stdout.includes(expected));
      if (wrong) throw new Error(`${name}: wrong answer\n${wrong.stdout}${wrong.stderr}`);
      const [wall, cpu, memory] = (["wall", "cpu", "memory"] as const).map((figure) =>
        [diffs, evals].map((all) => median(all.map((one) => one[figure]))),
      );
      const figures = [...wall, wall[0] / wall[1], cpu[0] / cpu[1]].map((figure) => figure.toFixed(2));
      rows.push([name, String(diffs[0].stdout.split("\n").length - 1), ...figures, memory[0].toFixed(0)]);
    }
  } finally {
    rmSync(cache, { recursive: true, force: true });
  }
  printTable(rows);
}
