// A finished index as plain data. It loads several times faster than the reports that it was built from replay.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { COLUMNS, type Columns, Entries, listingOf, makeColumns } from "./entries.ts";
import type { Listing } from "./findings.ts";

export interface Snapshot {
  readonly texts: readonly [names: string[], titles: string[], descriptions: string[]];
  readonly count: number;
  readonly columns: Readonly<Record<keyof Columns, string>>;
  /** The root's parent is -1. */
  readonly folders: readonly (readonly [parent: number, place: number, listing: Listing])[];
}

/** An entry's ids are mostly those of the one before it plus one, so their differences compress to very little. */
function packColumn(column: Int32Array): string {
  const steps = column.map((value, at) => value - (at > 0 ? column[at - 1] : 0));
  return deflateRawSync(steps, { level: 1 }).toString("base64");
}

function unpackColumn(packed: string, count: number): Int32Array {
  // With room to spare, all of it comes in one buffer of its own, which is therefore aligned.
  const bytes = inflateRawSync(Buffer.from(packed, "base64"), { chunkSize: 4 * count + Buffer.poolSize });
  const column = new Int32Array(bytes.buffer, bytes.byteOffset, count);
  for (let at = 1; at < count; at++) column[at] += column[at - 1];
  return column;
}

export function toSnapshot({ names, titles, descriptions, columns, folders, count }: Entries): Snapshot {
  const shapes = new Set<string>();
  const encoded = COLUMNS.map((name) => [name, packColumn(columns[name].subarray(0, count))]);
  return {
    texts: [names.texts, titles, descriptions.texts],
    count,
    columns: Object.fromEntries(encoded),
    folders: folders.map((folder) => {
      const { parent, entry, shape } = folder;
      const listing = shapes.has(shape) ? { ...listingOf(folder), keys: undefined } : listingOf(folder);
      shapes.add(shape);
      return [parent?.id ?? -1, entry - (parent?.first ?? 0), listing];
    }),
  };
}

export function fromSnapshot({ texts, count, columns, folders }: Snapshot): Entries {
  const decoded = makeColumns((name) => unpackColumn(columns[name], count));
  const entries = new Entries(...texts, decoded);
  for (const [parent, place, listing] of folders) entries.addFolder(entries.folders[parent], place, listing);
  return entries;
}
