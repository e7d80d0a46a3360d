// JSON to a value. JSON.parse would lose 64-bit integers and the difference between 1 and 1.0, so this reads the bytes
// itself. Open lists and objects are kept on a stack of their own: nesting is limited only by memory, as in Nix.

import { type Bytes, decode, encode } from "../base/bytes.ts";
import type { SymbolId } from "../base/symbols.ts";
import { NixError, traced } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { AttrsBuilder, NO_ATTRS } from "../values/attrs.ts";
import { NO_ITEMS } from "../values/lists.ts";
import { toInt } from "../values/numbers.ts";
import { NixFloat, type Value } from "../values/value.ts";
import { firstInvalidByte, withoutNul } from "./utf8.ts";

const BYTE_ORDER_MARK = "\xef\xbb\xbf";
const NUMBER = /-?(?:0|[1-9][0-9]*)((?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?)/y;
const PLAIN_RUN = /[ !#-[\]-\x7f]*/y;
const ESCAPE =
  /\\(?:["\\/bfnrt]|u(?:[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|(?![dD][89a-fA-F])[\da-fA-F]{4}))/y;
const LITERALS: readonly (boolean | null)[] = [true, false, null];

/** A list or, if it has names, an object, of which the end is still to come. */
interface Open {
  readonly names: SymbolId[] | null;
  readonly values: Value[];
}

function finish({ names, values }: Open): Value {
  if (names === null) return values;
  const builder = new AttrsBuilder();
  // Backwards, because the last of two equal names wins.
  for (let i = names.length - 1; i >= 0; i--) builder.add(names[i], values[i]);
  return builder.finish();
}

class JsonReader {
  private at: number;

  constructor(
    private readonly ev: Evaluator,
    private readonly text: Bytes,
  ) {
    this.at = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  }

  document(): Value {
    if (this.text === "") throw this.error("attempting to parse an empty input");
    const root: Open = { names: null, values: [] };
    const enclosing: Open[] = [];
    for (let open = root; ; ) {
      this.ev.tick();
      open.names?.push(this.name());
      const inner = this.beginValue(open.values);
      if (inner !== null) {
        enclosing.push(open);
        open = inner;
        continue;
      }
      while (open !== root && !this.take(",")) {
        const isList = open.names === null;
        if (!this.take(isList ? "]" : "}")) throw this.unexpected(isList ? "array" : "object", isList ? "']'" : "'}'");
        const value = finish(open);
        open = enclosing.pop() as Open;
        open.values.push(value);
      }
      if (open === root) break;
    }
    if (this.next() !== "") throw this.unexpected("value", "end of input");
    return root.values[0];
  }

  /** Adds a whole value to `values`, or returns the list or object that it opens. */
  private beginValue(values: Value[]): Open | null {
    if (this.take("[")) {
      if (!this.take("]")) return { names: null, values: [] };
      values.push(NO_ITEMS);
    } else if (this.take("{")) {
      if (!this.take("}")) return { names: [], values: [] };
      values.push(NO_ATTRS);
    } else values.push(this.next() === '"' ? this.string() : this.scalar());
    return null;
  }

  /** Skips white space and shows the byte after it. */
  private next(): string {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const byte = text.charCodeAt(this.at);
      if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) return text[this.at];
    }
    return "";
  }

  private take(token: string): boolean {
    if (this.next() !== token) return false;
    this.at++;
    return true;
  }

  private name(): SymbolId {
    if (this.next() !== '"') throw this.unexpected("object key", "string literal");
    const name = this.ev.symbols.intern(this.string());
    if (!this.take(":")) throw this.unexpected("object separator", "':'");
    return name;
  }

  private string(): Bytes {
    const { text } = this;
    const start = this.at++;
    let isPlain = true;
    let hasEscape = false;
    for (;;) {
      PLAIN_RUN.lastIndex = this.at;
      PLAIN_RUN.test(text);
      this.at = PLAIN_RUN.lastIndex;
      if (this.at === text.length) throw this.badString("missing closing quote");
      if (text[this.at] === '"') break;
      isPlain = false;
      if (text[this.at] === "\\") {
        ESCAPE.lastIndex = this.at;
        if (!ESCAPE.test(text)) throw this.badString("forbidden escape, or half of a surrogate pair");
        this.at = ESCAPE.lastIndex;
        hasEscape = true;
      } else if (text[this.at] < " ") throw this.badString("control character must be escaped");
      else this.at++;
    }
    const body = text.slice(start + 1, this.at);
    if (!isPlain && firstInvalidByte(body) >= 0) throw this.badString("ill-formed UTF-8 byte");
    this.at++;
    return hasEscape ? withoutNul(encode(JSON.parse(`"${decode(body)}"`))) : body;
  }

  private scalar(): Value {
    NUMBER.lastIndex = this.at;
    const found = NUMBER.exec(this.text);
    if (found !== null) {
      this.at = NUMBER.lastIndex;
      return this.number(found[0], found[1] === "");
    }
    const literal = LITERALS.find((value: boolean | null) => this.text.startsWith(String(value), this.at));
    if (literal === undefined) throw this.unexpected("value", "'[', '{', or a literal");
    this.at += String(literal).length;
    return literal;
  }

  /** An integer that fits neither a signed nor an unsigned 64-bit word is read as a float. */
  private number(digits: string, isWhole: boolean): Value {
    const value = Number(digits);
    if (!Number.isFinite(value)) throw this.failure(`out_of_range.406] number overflow parsing '${digits}'`);
    if (!isWhole) return new NixFloat(value);
    if (Number.isSafeInteger(value)) return value === 0 ? 0 : value;
    const whole = BigInt(digits);
    if (whole === BigInt.asIntN(64, whole)) return toInt(whole);
    if (whole !== BigInt.asUintN(64, whole)) return new NixFloat(value);
    throw new NixError(`unsigned json number ${digits} outside of Nix integer range`);
  }

  private unexpected(place: string, expected: string): unknown {
    const [token] = /^(?:[\x80-\xff]+|.?)/s.exec(this.text.slice(this.at, this.at + 4)) as RegExpExecArray;
    const found = token === "" ? "end of input" : `'${token}'`;
    return this.error(`syntax error while parsing ${place} - unexpected ${found}; expected ${expected}`);
  }

  private badString(reason: string): unknown {
    return this.error(`syntax error while parsing value - invalid string: ${reason}`);
  }

  private error(reason: string): unknown {
    const lines = this.text.slice(0, this.at).split("\n");
    const column = lines[lines.length - 1].length + 1;
    return this.failure(`parse_error.101] parse error at line ${lines.length}, column ${column}: ${reason}`);
  }

  private failure(message: Bytes): unknown {
    return traced(new NixError(`[json.exception.${message}`), "while decoding a JSON string");
  }
}

export function jsonToValue(ev: Evaluator, text: Bytes): Value {
  return new JsonReader(ev, text).document();
}
