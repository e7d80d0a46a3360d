// Has the installed Nix build a derivation, after handing it the store objects that only the evaluator has.
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { nameOf } from "../../../evaluator/store/paths.ts";
import type { BuildTask, Outcome } from "../sources/task.ts";
import { ProgramFailed, runProgram } from "./program.ts";
import type { Work } from "./work.ts";

/** Keeps a command line well below the system's limit. */
const PATHS_PER_COMMAND = 500;
const LINES_OF_LOG = 25;

export async function build(
  { drvPath, output, staging, missing, offline, options }: BuildTask,
  work: Work,
): Promise<Outcome> {
  const settings = options.flatMap((option) => ["--option", ...option]);
  const whenMissing = `Nix is needed to build '${drvPath}' (import from derivation), and is not installed`;
  const common = { env: work.env, whenMissing, label: `building ${nameOf(drvPath)}` };
  const copy = [
    ...settings,
    "--extra-experimental-features",
    "nix-command",
    "copy",
    "--no-recursive",
    "--from",
    pathToFileURL(staging).href,
  ];
  const realise = [
    ...settings,
    "--realise",
    ...(offline ? ["--option", "substitute", "false"] : []),
    `${drvPath}!${output}`,
  ];
  work.report(common.label);
  try {
    for (let start = 0; start < missing.length; start += PATHS_PER_COMMAND) {
      await runProgram(
        { ...common, program: "nix", args: [...copy, ...missing.slice(start, start + PATHS_PER_COMMAND)] },
        work,
      );
    }
    await runProgram({ ...common, program: "nix-store", args: realise }, work);
    return {};
  } catch (error) {
    if (!(error instanceof ProgramFailed)) throw error;
    // Without Nix's own `error:` labels, so that the message reads as one error.
    const log = error.message
      .replace(/^ *error: */gm, "")
      .split("\n")
      .slice(-LINES_OF_LOG);
    throw new FetchError(`Nix could not build '${drvPath}':\n${log.join("\n")}`);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
