import { Entries } from "../index/entries.ts";
import { fromSnapshot } from "../index/snapshot.ts";
import type { Note } from "./journal.ts";

/** Queries about the known names wait no longer than this for an index that is being loaded. */
const LONGEST_PAUSE_MS = 15;

/** The index that a journal's notes tell of. */
export async function replay(notes: readonly Buffer[]): Promise<{ entries: Entries; isComplete: boolean }> {
  let [entries, isComplete] = [new Entries(), false];
  let breathed = performance.now();
  for (const line of notes) {
    const note: Note = JSON.parse(line.toString("latin1"));
    if ("root" in note) entries.addRoot(note.root);
    else if ("reports" in note) for (const report of note.reports) entries.add(report);
    else [entries, isComplete] = [fromSnapshot(note.snapshot), note.isComplete];
    if (performance.now() - breathed < LONGEST_PAUSE_MS) continue;
    await new Promise(setImmediate);
    breathed = performance.now();
  }
  return { entries, isComplete };
}
