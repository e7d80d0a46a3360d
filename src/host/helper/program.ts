// Runs git or Nix, without a shell, and ends it when the task is aborted.
import { spawn } from "node:child_process";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import type { Environment } from "../settings/nix-conf.ts";
import type { Work } from "./work.ts";

export interface Invocation {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: Environment;
  /** What to say if the program is not installed. */
  readonly whenMissing: string;
  readonly input?: Buffer;
  /** Takes standard output as it comes, which is then not collected. */
  readonly onOutput?: (chunk: Buffer) => void;
  /** Shows the last line of standard error as progress, after this label. */
  readonly label?: string;
  /** Gives up on a program that is silent for this long. */
  readonly patienceSeconds?: number;
}

export class ProgramFailed extends FetchError {}

const KEPT_ERROR_CHARACTERS = 4000;

export function runProgram(invocation: Invocation, work: Work): Promise<Buffer> {
  const { program, args, env, label, onOutput, patienceSeconds } = invocation;
  work.checkpoint();
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { env, signal: work.signal });
    const output: Buffer[] = [];
    let errors = "";
    function giveUp(error: unknown): void {
      clearTimeout(watchdog);
      child.kill();
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
      reject(error);
    }
    const stalled = new FetchError("timed out waiting for the server");
    const watchdog = patienceSeconds === undefined ? undefined : setTimeout(giveUp, patienceSeconds * 1000, stalled);

    child.stdout.on("data", (chunk: Buffer) => {
      watchdog?.refresh();
      try {
        if (onOutput === undefined) output.push(chunk);
        else onOutput(chunk);
      } catch (error) {
        giveUp(error);
      }
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      watchdog?.refresh();
      errors = (errors + text).replace(/^.*\r(?!\n)/gm, "").slice(-KEPT_ERROR_CHARACTERS);
      const line = text
        .trim()
        .split(/[\r\n]/)
        .at(-1);
      if (label !== undefined && line) work.report(`${label}: ${line}`);
    });
    // A program may exit without reading its input; its status then says why.
    child.stdin.on("error", () => {}).end(invocation.input);
    child.on("error", (error: NodeJS.ErrnoException) => {
      giveUp(error.code === "ENOENT" ? new FetchError(invocation.whenMissing) : error);
    });
    child.on("close", (status) => {
      clearTimeout(watchdog);
      if (status === 0) resolve(Buffer.concat(output));
      else reject(new ProgramFailed(errors.trim() || `${program} failed with status ${status}`));
    });
  });
}
