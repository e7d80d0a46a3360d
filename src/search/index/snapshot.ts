// A finished index as plain data. It loads several times faster than the reports that it was built from replay.
import { COLUMNS, type Columns, Entries, makeColumns } from "./entries.ts";
import type { Listing } from "./findings.ts";

export interface Snapshot {
  readonly texts: readonly [names: string[], titles: string[], descriptions: string[]];
  /** In base 64. */
  readonly columns: Readonly<Record<keyof Columns, string>>;
  /** The root's parent is -1. */
  readonly folders: readonly (readonly [parent: number, place: number, listing: Listing])[];
}

export function toSnapshot({ names, titles, descriptions, columns, folders, count }: Entries): Snapshot {
  const shapes = new Set<string>();
  const encoded = COLUMNS.map((name) => [name, Buffer.from(columns[name].slice(0, count).buffer).toString("base64")]);
  return {
    texts: [names.texts, titles, descriptions.texts],
    columns: Object.fromEntries(encoded),
    folders: folders.map(({ parent, entry, keys, terrain, isMarked, shape, placeholders, base, declaredAt }) => {
      const listed = typeof keys[0] === "number" ? keys.length : (keys as string[]);
      const listing = {
        terrain,
        isMarked,
        shape,
        placeholders,
        base,
        declaredAt,
        keys: shapes.has(shape) ? undefined : listed,
      };
      shapes.add(shape);
      return [parent?.id ?? -1, entry - (parent?.first ?? 0), listing];
    }),
  };
}

export function fromSnapshot({ texts, columns, folders }: Snapshot): Entries {
  const decoded = makeColumns((name) => new Int32Array(new Uint8Array(Buffer.from(columns[name], "base64")).buffer));
  const entries = new Entries(...texts, decoded);
  for (const [parent, place, listing] of folders) entries.addFolder(entries.folders[parent], place, listing);
  return entries;
}
