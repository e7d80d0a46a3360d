// Reads flake.nix as far as its inputs. Names are text here, as they are in lock files.
import { posix } from "node:path";
import { type Bytes, decode, encode } from "../base/bytes.ts";
import { NixError, traced } from "../errors/error.ts";
import { asNixErrors } from "../errors/fetching.ts";
import type { Evaluator } from "../evaluator.ts";
import { plainAttribute } from "../fetchers/nix-values.ts";
import { type FlakeRef, flakeRefFromAttributes, parseFlakeRef } from "../fetchers/reference.ts";
import { FLAKE_ID } from "../fetchers/schemes.ts";
import { valueToJson } from "../formats/to-json.ts";
import type { Input } from "../host/fetcher.ts";
import { FetchError } from "../host/fetcher.ts";
import type { Assignment } from "../host/settings.ts";
import type { Attrs } from "../values/attrs.ts";
import { expectAttrs, expectBool, expectFunction, expectPlainString } from "../values/expect.ts";
import { Closure } from "../values/functions.ts";
import { isList, itemsOf } from "../values/lists.ts";
import { ContextCollector } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { type Lazy, NixPath, type Value } from "../values/value.ts";
import type { InputPath } from "./lock-file.ts";

export interface DeclaredInput {
  readonly ref?: FlakeRef;
  /** From the flake that declares it. */
  readonly follows?: InputPath;
  readonly isFlake: boolean;
  /** What it says about its own inputs. */
  readonly overrides: ReadonlyMap<string, DeclaredInput>;
}

export interface FlakeFile {
  readonly inputs: ReadonlyMap<string, DeclaredInput>;
  /** `inputs.self`: how the flake wants to be fetched. */
  readonly self: Partial<Input>;
  readonly outputs: Value;
  /** `nixConfig`. */
  readonly config: () => Assignment[];
}

const TOP_LEVEL = ["description", "inputs", "outputs", "nixConfig"];

export const plainInput = (ref?: FlakeRef, isFlake = true): DeclaredInput => ({ ref, isFlake, overrides: new Map() });

export function parseInputPath(text: string): InputPath {
  const path = text.split("/").filter((name) => name !== "");
  const bad = path.find((name) => !FLAKE_ID.test(name));
  if (bad !== undefined) throw new FetchError(`invalid flake input attribute path element '${bad}'`);
  return path;
}

function inputAttribute(ev: Evaluator, name: Bytes, value: Value): string | number | boolean {
  return plainAttribute(
    name,
    name === "publicKeys" && isList(value) ? valueToJson(ev, value, new ContextCollector()) : value,
  );
}

function readInput(ev: Evaluator, attrs: Attrs, folder: Bytes): DeclaredInput {
  const entries = new Map(attrs.entries(ev.symbols));
  function take<T>(name: string, read: (lazy: Lazy) => T): T | undefined {
    const lazy = entries.get(name);
    entries.delete(name);
    return lazy === undefined ? undefined : read(lazy);
  }
  const isFlake = take("flake", (lazy) => expectBool(ev, lazy)) ?? true;
  const overrides = take("inputs", (lazy) => readInputs(ev, expectAttrs(ev, lazy), folder)) ?? new Map();
  const follows = take("follows", (lazy) => parseInputPath(decode(expectPlainString(ev, lazy))));
  const url = take("url", (lazy) => {
    const value = force(lazy);
    return decode(
      value instanceof NixPath ? `path:${posix.relative(folder, value.path) || "."}` : expectPlainString(ev, value),
    );
  });
  const rest = Object.fromEntries([...entries].map(([name, lazy]) => [name, inputAttribute(ev, name, force(lazy))]));
  if (entries.size > 0 && !entries.has("type")) {
    throw new FetchError(`unexpected flake input attribute '${Object.keys(rest)[0]}'`);
  }
  const fromUrl =
    url === undefined || entries.size > 0 ? undefined : parseFlakeRef(url, { isFlake, keepRelative: true });
  const ref = entries.size > 0 ? flakeRefFromAttributes({ ...rest, url }) : fromUrl;
  // Newer versions of Nix refuse both at once. The others, and Lix, let `follows` win, as the resolver does.
  return { ref, follows, isFlake, overrides };
}

function readInputs(ev: Evaluator, attrs: Attrs, folder: Bytes): Map<string, DeclaredInput> {
  const inputs = new Map<string, DeclaredInput>();
  for (const [name, lazy] of attrs.entries(ev.symbols)) {
    if (name === "self") continue;
    try {
      const read = (): DeclaredInput => readInput(ev, expectAttrs(ev, lazy), folder);
      inputs.set(decode(name), asNixErrors(read, `invalid flake input '${decode(name)}'`));
    } catch (error) {
      throw traced(error, `while evaluating flake input '${name}'`, attrs.positionOf(ev.symbols.intern(name)));
    }
  }
  return inputs;
}

function readSelf(ev: Evaluator, lazy: Lazy | undefined): Partial<Input> {
  const entries = lazy === undefined ? [] : expectAttrs(ev, lazy).entries(ev.symbols);
  // Before 2.27 `self` was an input like any other, and had no effect.
  const known = entries.filter(([name]) => name === "submodules" || name === "lfs");
  return Object.fromEntries(known.map(([name, value]) => [name, expectBool(ev, value)]));
}

function settingText(ev: Evaluator, lazy: Lazy): Bytes {
  const value = force(lazy);
  if (typeof value === "boolean" || typeof value === "number") return String(value);
  if (value instanceof NixPath) return ev.files.physical(value.path) ?? value.path;
  return (isList(value) ? itemsOf(value) : [value]).map((item) => expectPlainString(ev, item)).join(" ");
}

function readConfig(ev: Evaluator, lazy: Lazy | undefined): Assignment[] {
  return (lazy === undefined ? [] : expectAttrs(ev, lazy).entries(ev.symbols)).map(([name, value]) => {
    try {
      return [decode(name), decode(settingText(ev, value))];
    } catch (error) {
      throw traced(error, `while evaluating flake configuration setting '${name}'`);
    }
  });
}

/** `name` is for messages. */
export function readFlakeFile(ev: Evaluator, folder: Bytes, name: string): FlakeFile {
  const file = expectAttrs(ev, ev.importFile(`${folder}/flake.nix`));
  const unknown = file.names(ev.symbols).find((attribute) => !TOP_LEVEL.includes(attribute));
  if (unknown !== undefined) {
    const message = `${encode(name)} has an unsupported attribute '${unknown}'`;
    throw new NixError(message, file.positionOf(ev.symbols.intern(unknown)));
  }
  const [declared, lazyOutputs] = ["inputs", "outputs"].map((attribute) => file.lookUp(ev.symbols, attribute));
  if (lazyOutputs === undefined) throw new NixError(`${encode(name)} lacks attribute 'outputs'`);
  const outputs = expectFunction(ev, lazyOutputs);
  const attrs = declared === undefined ? undefined : expectAttrs(ev, declared);
  const inputs = attrs === undefined ? new Map<string, DeclaredInput>() : readInputs(ev, attrs, folder);
  // An argument of `outputs` that is not declared is a name in the registries.
  for (const { id } of (outputs instanceof Closure && outputs.lambda.pattern?.formals) || []) {
    const formal = decode(ev.symbols.name(id));
    if (formal !== "self" && !inputs.has(formal)) inputs.set(formal, plainInput());
  }
  const config = (): Assignment[] => readConfig(ev, file.lookUp(ev.symbols, "nixConfig"));
  return { inputs, outputs, config, self: readSelf(ev, attrs?.lookUp(ev.symbols, "self")) };
}
