#!/usr/bin/env node
import { version } from "../package.json";
import { writeError, writeOutput } from "../src/runtime/output.ts";
import { demoteEngineThreads } from "../src/runtime/priority.ts";
import { UsageError } from "../src/runtime/usage-error.ts";
import { parseArguments } from "./command-line/arguments.ts";
import { completionScript } from "./command-line/completions.ts";
import { helpFor } from "./command-line/help.ts";
import { toInvocation } from "./command-line/invocation.ts";

/** Each is loaded only when it is the one asked for. */
const COMMANDS = {
  explore: () => import("./commands/explore.ts"),
  eval: () => import("./commands/eval.ts"),
  search: () => import("./commands/search.ts"),
  diff: () => import("./commands/diff.ts"),
};

async function main(words: readonly string[]): Promise<number> {
  const args = parseArguments(words);
  const { command, options, positionals } = args;
  if (options.some(([name]) => name === "help")) writeOutput(helpFor(command));
  else if (options.some(([name]) => name === "version")) writeOutput(`nixplore ${version}\n`);
  else if (command === "completions") writeOutput(completionScript(positionals));
  else return (await COMMANDS[command]()).run(toInvocation(args));
  return 0;
}

function report(error: unknown): number {
  writeError(`error: ${error instanceof Error ? error.message : String(error)}\n`);
  if (!(error instanceof UsageError)) return 1;
  writeError("Try 'nixplore --help'.\n");
  return 2;
}

demoteEngineThreads();
main(process.argv.slice(2))
  .catch(report)
  .then((status) => process.exit(status));
