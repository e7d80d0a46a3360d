// npm run compare -- [PART…] [--seed N] [--programs N] [--derivations N] [--cache DIR]
// Compares our interpreter with real Nix, and exits 1 if they differ. docs/compatibility.md describes the parts.
import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { isMainThread } from "node:worker_threads";
import { nixBin, nixpkgs } from "../support/outside.ts";
import type { Tally } from "./answers.ts";
import { compareDerivations, compareNames, compareParses } from "./nixpkgs.ts";
import { serve } from "./ours.ts";
import { comparePrograms } from "./programs.ts";
import { Random } from "./random.ts";
import { Reference } from "./reference.ts";

const PARTS = ["programs", "parse", "names", "derivations"] as const;

function wholeNumber(flag: string, text: string): number {
  if (!/^\d+$/.test(text)) throw new Error(`--${flag} takes a whole number, not '${text}'`);
  return Number(text);
}

async function compare(scratch: string): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      seed: { type: "string", default: "1" },
      programs: { type: "string", default: "20000" },
      derivations: { type: "string", default: "2000" },
      cache: { type: "string" },
    },
  });
  const [seed, programs, derivations] = (["seed", "programs", "derivations"] as const).map((flag) =>
    wholeNumber(flag, values[flag]),
  );
  const chosen = positionals.length > 0 ? positionals : [...PARTS];
  const unknown = chosen.find((part) => !PARTS.some((known) => known === part));
  if (unknown) throw new Error(`there is no part '${unknown}'; the parts are ${PARTS.join(", ")}`);
  if (!nixBin) throw new Error("set NIXPLORE_NIX_BIN to the folder that holds nix and nix-instantiate");
  if (!nixpkgs && chosen.some((part) => part !== "programs"))
    throw new Error("set NIXPLORE_NIXPKGS to a nixpkgs checkout");

  const cached = new Reference(nixBin, scratch, values.cache);
  const parts: Record<string, () => Promise<Tally>> = {
    programs: () => comparePrograms(new Reference(nixBin as string, scratch), scratch, new Random(seed), programs),
    parse: () => compareParses(cached, nixpkgs as string),
    names: () => compareNames(cached, nixpkgs as string),
    derivations: () => compareDerivations(cached, nixpkgs as string, new Random(seed), derivations),
  };
  let differences = 0;
  for (const part of chosen) {
    const tally = await parts[part]();
    console.log(String(tally));
    differences += tally.differences;
  }
  return differences === 0 ? 0 : 1;
}

if (isMainThread) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "nixplore-compare-")));
  try {
    process.exitCode = await compare(scratch);
  } catch (error) {
    console.error(`error: ${(error as Error).message}`);
    process.exitCode = 2;
  } finally {
    // A store's folders are read-only.
    execFileSync("chmod", ["-R", "u+w", scratch]);
    rmSync(scratch, { recursive: true });
  }
} else serve();
