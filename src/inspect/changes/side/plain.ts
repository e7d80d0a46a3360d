// A value as plain data, for a comparison that runs beside another evaluator.
import { type Bytes, encode } from "../../../../evaluator/base/bytes.ts";
import { attempt } from "../../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { nameOf, storePathOf } from "../../../../evaluator/store/paths.ts";
import { Attrs } from "../../../../evaluator/values/attrs.ts";
import { isFunction, type NixFunction } from "../../../../evaluator/values/functions.ts";
import { isList, itemsOf } from "../../../../evaluator/values/lists.ts";
import { isString, textOf } from "../../../../evaluator/values/strings.ts";
import { force, peek } from "../../../../evaluator/values/thunk.ts";
import { type Lazy, NixFloat, NixPath, type Value } from "../../../../evaluator/values/value.ts";
import type { OpenTarget } from "../../../target/open.ts";
import { capturedBy, sourceOf } from "../../diff/functions.ts";
import { looksLikeConfig } from "../../diff/options.ts";
import { BLANK_STEM, STORE_PATH } from "../../diff/text.ts";
import { hasAttribute } from "../../modules/read.ts";
import { looksLikeDerivation } from "../../values/read.ts";

/** An `id` is the same for the same value. It is absent in a snapshot, which cannot be asked for more. */
export type Plain =
  | null
  | boolean
  | number
  | Bytes
  | { readonly kind: "float" | "integer" | "error"; readonly text: Bytes }
  | { readonly kind: "path"; readonly name: Bytes; readonly source?: Bytes; readonly isMine: boolean }
  | { readonly kind: "function"; readonly id?: number; readonly source: string }
  | { readonly kind: "list"; readonly id?: number; readonly items: readonly Plain[] }
  | { readonly kind: "set"; readonly id?: number; readonly names: readonly Bytes[]; readonly items: readonly Plain[] }
  | { readonly kind: "later"; readonly id?: number };

/** All that a comparison reads of a derivation. */
const DERIVATION_NAMES = ["drvPath", "name", "outputName", "type"];
const SNAPSHOT_DEPTH = 12;
/** A snapshot that evaluates stops after this many values. */
const MAX_FORCED = 5000;
const LEFT_OUT: Plain = { kind: "later" };

/** Whether a store object is the tree of the flake that was opened, whose path changes with every edit. */
export const isOwnTree = ({ evaluator, isMine }: OpenTarget, object: Bytes): boolean =>
  nameOf(object) === "source" && evaluator.store.object(object) === undefined && isMine(object);

/** Without evaluating the `type` of a set that merely has an option of that name. */
export const isDerivation = (ev: Evaluator, value: Value | undefined): boolean =>
  hasAttribute(ev, value, "drvPath") && looksLikeDerivation(ev, value);

export class Exporter {
  private readonly ev: Evaluator;
  private readonly handed: Lazy[] = [];
  private readonly ids = new Map<Lazy, number>();

  constructor(private readonly opened: OpenTarget) {
    this.ev = opened.evaluator;
  }

  /** Something to ask `level` about. */
  later(lazy: Lazy): Plain {
    const value = peek(lazy);
    return value !== undefined && typeof value !== "object" ? this.one(value) : { kind: "later", id: this.idOf(lazy) };
  }

  /** Evaluates what `later` stood for, but not its parts. */
  level(id: number): Plain {
    const value = attempt(() => force(this.handed[id]));
    const plain = this.one(value, (part) => this.later(part));
    if (plain === null || typeof plain !== "object" || value instanceof NixError) return plain;
    return "items" in plain || plain.kind === "function" ? { ...plain, id: this.idOf(value) } : plain;
  }

  captures(id: number): [Bytes, Plain][] {
    return [...capturedBy(this.handed[id] as NixFunction)].map(([name, lazy]) => [name, this.later(lazy)]);
  }

  /** As JSON. Derivations and paths are only named, and sets of packages and whole systems are left out. */
  snapshot(top: Lazy, reach: "evaluated" | "all"): string {
    let room = MAX_FORCED;
    const take = (lazy: Lazy, depth: number, isNeeded = false): Plain => {
      this.ev.tick();
      const forces = isNeeded || (reach === "all" && room-- > 0);
      const value = forces ? attempt(() => force(lazy)) : peek(lazy);
      if (value === undefined || depth > SNAPSHOT_DEPTH) return LEFT_OUT;
      if (value instanceof NixPath) return { ...this.path(value.path), source: undefined };
      if (!(value instanceof Attrs)) return this.one(value, (item) => take(item, depth + 1));
      if (isDerivation(this.ev, value)) {
        const name = take(value.lookUp(this.ev.symbols, "name") ?? "", depth, true);
        return { kind: "set", names: ["name", "type"], items: [name, "derivation"] };
      }
      if (hasAttribute(this.ev, value, "callPackage") || looksLikeConfig(this.ev, value)) return LEFT_OUT;
      const outPath = value.lookUp(this.ev.symbols, "outPath");
      return outPath === undefined ? this.one(value, (item) => take(item, depth + 1)) : take(outPath, depth + 1);
    };
    return JSON.stringify(take(top, 0));
  }

  private idOf(lazy: Lazy): number {
    const id = this.ids.get(lazy) ?? this.handed.push(lazy) - 1;
    this.ids.set(lazy, id);
    return id;
  }

  private one(value: Value | NixError, part: (lazy: Lazy) => Plain = () => LEFT_OUT): Plain {
    const { ev } = this;
    if (value instanceof NixError) return { kind: "error", text: this.withoutOwnPath(value.message) };
    if (typeof value === "bigint") return { kind: "integer", text: String(value) };
    if (value instanceof NixFloat) return { kind: "float", text: String(value.value) };
    if (value instanceof NixPath) return this.path(value.path);
    if (isString(value)) return this.string(textOf(value));
    if (isFunction(value)) return { kind: "function", source: sourceOf(value) };
    if (isList(value)) return { kind: "list", items: itemsOf(value).map(part) };
    if (!(value instanceof Attrs)) return value;
    const entries = value.entries(ev.symbols);
    const kept = isDerivation(ev, value) ? entries.filter(([name]) => DERIVATION_NAMES.includes(name)) : entries;
    return { kind: "set", names: kept.map(([name]) => name), items: kept.map(([, lazy]) => part(lazy)) };
  }

  private path(path: Bytes): Extract<Plain, { kind: "path" }> {
    const [isMine, name] = [this.opened.isMine(path), encode(this.opened.ownership().nameOf(path))];
    const isTop = storePathOf(path) === path && isOwnTree(this.opened, path);
    const shown = isMine && !/^(\.\.|[/~])/.test(name) ? `./${name}` : name;
    return { kind: "path", name: shown, source: isTop ? undefined : path, isMine };
  }

  /** `"${self}/file"` means that file. */
  private string(text: Bytes): Plain {
    const hidden = this.withoutOwnPath(text);
    const isFile = hidden !== text && /^\/\S+$/.test(text) && storePathOf(text) !== storePathOf(hidden);
    const path = isFile ? this.ev.files.pathFrom(text) : undefined;
    return path !== undefined && attempt(() => this.ev.files.expectStat(path)) instanceof NixError === false
      ? this.path(path)
      : hidden;
  }

  private withoutOwnPath(text: Bytes): Bytes {
    if (!text.includes("-source")) return text;
    return text.replace(STORE_PATH, (object) => (isOwnTree(this.opened, object) ? `${BLANK_STEM}source` : object));
  }
}
