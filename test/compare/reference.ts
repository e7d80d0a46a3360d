// Asks the reference Nix. Its REPL goes on after an error of any kind, so one process answers a whole batch.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Answer, environment, headline, type Questions } from "./answers.ts";

const OPTIONS = { substituters: "", "allow-import-from-derivation": "false", "fsync-metadata": "false" };
const MARK = "=> ";
export const CRASHED = "(Nix crashed)";

function readReply(reply: string): Answer {
  const value = reply.split("\n").find((line) => line.startsWith(MARK));
  if (value !== undefined) return { value: value.slice(MARK.length) };
  return /^error:/m.test(reply) ? { error: headline(reply) } : { value: CRASHED };
}

export class Reference {
  constructor(
    private readonly bin: string,
    /** Holds a scratch store. */
    private readonly scratch: string,
    /** Where Nix's output is kept from run to run, if anywhere. */
    private readonly cache?: string,
  ) {}

  async evaluate({ scope, expressions }: Questions): Promise<Answer[]> {
    // After "unexpected end of file", even in an imported file, the REPL waits for more. A stray `)` ends the wait.
    const lines = [`:a ${scope}`, ...expressions.flatMap((expression) => [`:p "${MARK}" + (${expression})`, ")"])];
    const output = await this.run(["nix", "repl", "--extra-experimental-features", "nix-command"], lines);
    const replies = output
      .split(/^nix-repl> /m)
      .slice(2)
      .filter((reply) => /^[^)\n]/.test(reply));
    const answers = replies.map(readReply);
    if (replies.length === expressions.length) return answers;
    if (replies.length === 0) throw new Error(`the reference did not start:\n${output.slice(-2000)}`);
    // Nix crashed on the last one.
    const rest = await this.evaluate({ scope, expressions: expressions.slice(replies.length) });
    return [...answers, ...rest];
  }

  /** Nix prints a line for each file and stops at the first error, so it is started again after that file. */
  async parse(files: readonly string[]): Promise<Answer[]> {
    const answers: Answer[] = [];
    while (answers.length < files.length) {
      const rest = files.slice(answers.length);
      const output = await this.run(["nix-instantiate", "--parse", "--quiet", "--quiet", ...rest], []);
      const [trees, ...failure] = output.split(/^(?=error:)/m);
      const failsAtOnce = trees.startsWith("error:");
      if (!failsAtOnce) for (const value of trees.split("\n").slice(0, -1)) answers.push({ value });
      if (failsAtOnce || failure.length > 0) answers.push({ error: headline(output) });
      else if (answers.length !== files.length) throw new Error(`the reference stopped early:\n${output.slice(-2000)}`);
    }
    return answers;
  }

  /** Returns standard output and standard error, in the order in which they were written. */
  private async run([program, ...args]: string[], lines: string[]): Promise<string> {
    const input = Buffer.from(lines.map((line) => `${line}\n`).join(""), "latin1");
    const name = createHash("sha256")
      .update(JSON.stringify([this.bin, args]))
      .update(input)
      .digest("hex");
    const kept = this.cache && join(this.cache, name);
    if (kept && existsSync(kept)) return readFileSync(kept, "latin1");
    const store = join(this.scratch, "store");
    const options = Object.entries(OPTIONS).flatMap((option) => ["--option", ...option]);
    const command = [join(this.bin, program), ...args, "--store", store, ...options];
    const child = spawn("sh", ["-c", 'exec "$@" 2>&1', "sh", ...command], {
      env: { ...environment(), XDG_CACHE_HOME: this.scratch, XDG_DATA_HOME: this.scratch },
    });
    child.stdin.on("error", () => {}).end(input);
    // Nix 2.26 lets the place of a scratch store show through in paths.
    const output = Buffer.concat(await child.stdout.toArray())
      .toString("latin1")
      .replaceAll(`${store}/nix/`, "/nix/");
    if (kept) {
      mkdirSync(this.cache as string, { recursive: true });
      writeFileSync(kept, output, "latin1");
    }
    return output;
  }
}
