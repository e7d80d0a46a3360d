import type { Bytes } from "./bytes.ts";

/** An interned attribute name: an index into one evaluator's `SymbolTable`. */
export type SymbolId = number;

// biome-ignore format: a table of words
const WELL_KNOWN = [
  "outPath", "drvPath", "type", "name", "value", "outputs", "outputName", "all", "drvAttrs", "key", "file", "line",
  "column", "success", "right", "wrong", "__functor", "__toString", "__overrides", "__structuredAttrs", "__ignoreNulls",
] as const;

/** The names that the evaluator itself looks up. They have the same ids in every table. */
export const Sym = Object.fromEntries(WELL_KNOWN.map((name, id) => [name, id])) as Readonly<
  Record<(typeof WELL_KNOWN)[number], SymbolId>
>;

export class SymbolTable {
  private readonly names: Bytes[] = [...WELL_KNOWN];
  private readonly ids = new Map<Bytes, SymbolId>(WELL_KNOWN.map((name, id) => [name, id]));

  intern(name: Bytes): SymbolId {
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.names.push(name) - 1;
      this.ids.set(name, id);
    }
    return id;
  }

  /** For look-ups only: a name that was never interned gives -1, which no set has. */
  find(name: Bytes): SymbolId {
    return this.ids.get(name) ?? -1;
  }

  name(id: SymbolId): Bytes {
    return this.names[id];
  }
}
