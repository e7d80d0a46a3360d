// A search after each of some edits, over the cold search before them.
import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commandOf, THIS_BUILD } from "./builds.ts";
import { measure, printTable, type Run } from "./measure.ts";

export interface Edit {
  readonly what: string;
  readonly file: string;
  change(text: string): string;
  readonly query: string;
  /** The first hit afterwards. */
  readonly wanted: string;
}

/** `prepare` makes the target's files in an empty folder. */
export async function measureEdits(prepare: (folder: string) => void, edits: readonly Edit[]): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "nixplore-bench-"));
  const target = mkdtempSync(join(scratch, "target-"));
  const search = async ({ query }: Edit): Promise<Run> =>
    measure(commandOf(THIS_BUILD, "search", "-f", target, query), {
      HOME: scratch,
      XDG_CACHE_HOME: join(scratch, "cache"),
    });
  const cost = ({ wall, cpu }: Run): string[] => [`${wall.toFixed(1)} s`, `${cpu.toFixed(1)} s`];
  try {
    prepare(target);
    const cold = await search(edits[0]);
    const rows = [
      ["search", "wall", "CPU", "wall over cold", "CPU over cold"],
      ["cold", ...cost(cold), "", ""],
    ];
    for (const edit of edits) {
      // A file may be a hard link to the original, so it is replaced and not written.
      const file = join(target, edit.file);
      writeFileSync(`${file}.new`, edit.change(readFileSync(file, "utf8")));
      renameSync(`${file}.new`, file);
      const run = await search(edit);
      if (!run.stdout.startsWith(`${edit.wanted}\t`)) throw new Error(`a wrong first hit:\n${run.stdout}${run.stderr}`);
      rows.push([
        `after ${edit.what}`,
        ...cost(run),
        (run.wall / cold.wall).toFixed(2),
        (run.cpu / cold.cpu).toFixed(2),
      ]);
    }
    printTable(rows);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
