// TOML to a value. smol-toml reads TOML 1.1 and Nix reads 1.0, so what 1.1 added is refused here.
import { parse, TomlError, type TomlValue } from "smol-toml";
import { type Bytes, decode, encode } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { AttrsBuilder, makeAttrs } from "../values/attrs.ts";
import { toInt } from "../values/numbers.ts";
import { NixFloat, type Value } from "../values/value.ts";
import { markTimestamps, timestampIn } from "./toml-timestamps.ts";
import { firstInvalidByte, withoutNul } from "./utf8.ts";

/** In a document that has parsed: the strings, the comments, and the punctuation that shapes an inline table. */
const TOKEN = /"""|'''[\s\S]*?'{3,5}|"|'[^']*'|#.*|,[ \t]*\}|[[\]{}\n]/g;
const QUOTES_OR_ESCAPE = /"+|\\[\s\S]/g;

/** The end of a basic string, given the end of its opening quotes. */
function skipBasicString(text: Bytes, start: number, quotes: number): number {
  QUOTES_OR_ESCAPE.lastIndex = start;
  for (let found = QUOTES_OR_ESCAPE.exec(text); found !== null; found = QUOTES_OR_ESCAPE.exec(text)) {
    const [token] = found;
    if (token === "\\e" || token === "\\x") throw new NixError(`the escape ${token} is not allowed in TOML 1.0`);
    if (token[0] === '"' && token.length >= quotes) return QUOTES_OR_ESCAPE.lastIndex;
  }
  return text.length;
}

function refuseNewerSyntax(text: Bytes): void {
  if (!/\\[ex]|\{/.test(text)) return;
  const open: string[] = [];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found !== null; found = TOKEN.exec(text)) {
    const [token] = found;
    if (token[0] === '"') TOKEN.lastIndex = skipBasicString(text, TOKEN.lastIndex, token.length);
    else if (token === "[" || token === "{") open.push(token);
    else if (token === "]" || token === "}") open.pop();
    else if (token[0] === ",") throw new NixError("an inline table may not end in a comma in TOML 1.0");
    else if (token === "\n" && open.at(-1) === "{")
      throw new NixError("an inline table may not span lines in TOML 1.0");
  }
}

const hasTimestamps = (ev: Evaluator): boolean => ev.settings.features.includes("parse-toml-timestamps");

function convert(ev: Evaluator, value: TomlValue): Value {
  ev.tick();
  const timestamp = typeof value === "string" && hasTimestamps(ev) ? timestampIn(value) : undefined;
  if (timestamp !== undefined) return makeAttrs(ev.symbols, Object.entries({ _type: "timestamp", value: timestamp }));
  if (typeof value === "string") return withoutNul(encode(value));
  if (typeof value === "boolean") return value;
  if (typeof value === "number") return new NixFloat(value);
  if (typeof value === "bigint") {
    if (value === BigInt.asIntN(64, value)) return toInt(value);
    throw new NixError(
      `[error] toml::parse_dec_integer: too large integer: current max digits = 2^63\n${value} does not fit in 64 bits`,
    );
  }
  if (Array.isArray(value)) return value.map((item: TomlValue) => convert(ev, item));
  if (value instanceof Date) throw new NixError("Dates and times are not supported");
  const builder = new AttrsBuilder();
  for (const [key, item] of Object.entries(value)) {
    const name = hasTimestamps(ev) && timestampIn(key) !== undefined ? key.slice(1) : key;
    builder.add(ev.symbols.intern(withoutNul(encode(name))), convert(ev, item));
  }
  return builder.finish();
}

export function tomlToValue(ev: Evaluator, text: Bytes): Value {
  try {
    if (firstInvalidByte(text) >= 0) throw new NixError("the text is not valid UTF-8");
    const document = parse(decode(text), { integersAsBigInt: true });
    refuseNewerSyntax(text);
    return convert(ev, hasTimestamps(ev) ? parse(markTimestamps(decode(text)), { integersAsBigInt: true }) : document);
  } catch (error) {
    if (error instanceof TomlError) throw new NixError(`while parsing TOML: ${encode(error.message.trimEnd())}`);
    if (!(error instanceof NixError)) throw error;
    // Nix quotes an error of its own in full, with its label.
    throw new NixError(
      `while parsing TOML: ${error.message.startsWith("input string") ? "error: " : ""}${error.message}`,
    );
  }
}
