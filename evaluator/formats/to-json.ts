// A value as compact JSON, byte for byte as Nix writes it: structured attributes are hashed into store paths.

import type { Bytes } from "../base/bytes.ts";
import { ContextString } from "../base/context.ts";
import { floatToJson } from "../base/floats.ts";
import { Sym } from "../base/symbols.ts";
import { NixError, traced } from "../errors/error.ts";
import { call } from "../eval/call.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { printBriefly } from "../values/brief.ts";
import { describeType } from "../values/expect.ts";
import { Closure } from "../values/functions.ts";
import { type Items, isList, itemsOf } from "../values/lists.ts";
import { type ContextCollector, isString } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { type Lazy, NixFloat, NixPath, type Value } from "../values/value.ts";
import { firstInvalidByte } from "./utf8.ts";

const NOT_PLAIN = /[^ !#-[\]-\x7f]/;

function encodingFault(bytes: Bytes): string | null {
  const index = firstInvalidByte(bytes);
  if (index < 0) return null;
  const byte = bytes.charCodeAt(Math.min(index, bytes.length - 1));
  const hex = `0x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return index < bytes.length
    ? `invalid UTF-8 byte at index ${index}: ${hex}`
    : `incomplete UTF-8 string; last byte: ${hex}`;
}

class JsonWriter {
  /** Nix evaluates the whole value before it looks at the encoding, so the first fault waits here. */
  fault: string | null = null;

  constructor(
    private readonly ev: Evaluator,
    private readonly collector: ContextCollector,
    private readonly paths: Coerce,
  ) {}

  write(lazy: Lazy): Bytes {
    const value = force(lazy);
    if (typeof value === "string") return this.quote(value);
    if (typeof value !== "object" || value === null) return String(value);
    if (value instanceof ContextString) return this.quote(this.collector.take(value));
    if (value instanceof NixFloat) return floatToJson(value.value);
    if (value instanceof NixPath) return this.quote(coerceToText(this.ev, value, this.collector, this.paths));
    if (!(value instanceof Attrs || isList(value))) {
      const position = value instanceof Closure ? value.lambda.position : 0;
      throw new NixError(`cannot convert ${describeType(value)} to JSON`, position);
    }
    this.ev.tick();
    this.ev.enter();
    try {
      return value instanceof Attrs ? this.set(value) : this.list(itemsOf(value));
    } finally {
      this.ev.leave();
    }
  }

  /** On bytes, JSON.stringify escapes just what Nix does, and in the same way. */
  private quote(bytes: Bytes): Bytes {
    if (!NOT_PLAIN.test(bytes)) return `"${bytes}"`;
    this.fault ??= encodingFault(bytes);
    return JSON.stringify(bytes);
  }

  private list(items: Items): Bytes {
    let text = "[";
    for (let i = 0; i < items.length; i++) {
      try {
        text += i === 0 ? this.write(items[i]) : `,${this.write(items[i])}`;
      } catch (error) {
        throw traced(error, `while evaluating list element at index ${i}`);
      }
    }
    return `${text}]`;
  }

  private set(attrs: Attrs): Bytes {
    if (attrs.get(Sym.__toString) !== undefined) return this.quote(this.customText(attrs));
    const outPath = attrs.get(Sym.outPath);
    if (outPath !== undefined) return this.write(outPath);
    const { shape, values } = attrs;
    const { names, slots } = shape.listing(this.ev.symbols);
    let text = "{";
    for (let i = 0; i < names.length; i++) {
      try {
        text += `${i === 0 ? "" : ","}${this.quote(names[i])}:${this.write(values[slots[i]])}`;
      } catch (error) {
        throw traced(error, `while evaluating attribute '${names[i]}'`, shape.positionAt(slots[i]));
      }
    }
    return `${text}}`;
  }

  /** What `__toString` gives, followed through further sets. A path that is reached this way is never copied. */
  private customText(value: Value): Bytes {
    const { ev } = this;
    if (isString(value) || value instanceof NixPath) return coerceToText(ev, value, this.collector, Coerce.Plain);
    const method = value instanceof Attrs ? value.get(Sym.__toString) : undefined;
    const outPath = value instanceof Attrs ? value.get(Sym.outPath) : undefined;
    if (method === undefined && outPath === undefined) {
      const found = `${describeType(value)}: ${printBriefly(ev, value)}`;
      throw new NixError(
        `\`__toString\` ${value instanceof Attrs ? "must" : "should"} return a string, but got ${found}`,
      );
    }
    const name = method === undefined ? "outPath" : "__toString";
    ev.enter();
    try {
      return this.customText(method === undefined ? force(outPath as Lazy) : call(ev, force(method), value));
    } catch (error) {
      throw traced(error, `while using the \`${name}\` attribute`, (value as Attrs).positionOf(Sym[name]));
    } finally {
      ev.leave();
    }
  }
}

/** Forces the value in full. Paths are copied to the store, as `toJSON` does, unless `copyPaths` is false. */
export function valueToJson(ev: Evaluator, lazy: Lazy, collector: ContextCollector, copyPaths = true): Bytes {
  const writer = new JsonWriter(ev, collector, copyPaths ? Coerce.Interpolate : Coerce.Plain);
  const text = writer.write(lazy);
  if (writer.fault === null) return text;
  throw new NixError(`JSON serialization error: [json.exception.type_error.316] ${writer.fault}`);
}
