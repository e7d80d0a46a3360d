#!/usr/bin/env node
import { version } from "../package.json";
import { writeError, writeOutput } from "../src/runtime/output.ts";
import { demoteEngineThreads } from "../src/runtime/priority.ts";
import { UsageError } from "../src/runtime/usage-error.ts";
import { parseArguments } from "./command-line/arguments.ts";
import { completionScript } from "./command-line/completions.ts";
import { helpFor } from "./command-line/help.ts";
import { type Invocation, toInvocation } from "./command-line/invocation.ts";

/** The build bundles every module of the folder, and only the one asked for is run. */
const loadCommand = (name: string): Promise<{ run(invocation: Invocation): Promise<number> }> =>
  import(`./commands/${name}.ts`);

async function main(words: readonly string[]): Promise<number> {
  const args = parseArguments(words);
  const { command, options, positionals } = args;
  if (options.some(([name]) => name === "help")) writeOutput(helpFor(command));
  else if (options.some(([name]) => name === "version")) writeOutput(`nixplore ${version}\n`);
  else if (command === "completions") writeOutput(completionScript(positionals));
  else return (await loadCommand(command)).run(toInvocation(args));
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
