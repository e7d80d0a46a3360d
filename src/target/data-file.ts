// A JSON or TOML file as a target.
import { basename } from "node:path";
import { type Bytes, encode } from "../../evaluator/base/bytes.ts";
import { parent } from "../../evaluator/base/paths.ts";
import { attempt } from "../../evaluator/errors/attempt.ts";
import { NixError, ParseError } from "../../evaluator/errors/error.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import { jsonToValue } from "../../evaluator/formats/from-json.ts";
import { tomlToValue } from "../../evaluator/formats/from-toml.ts";
import { firstInvalidByte } from "../../evaluator/formats/utf8.ts";
import { cleanSource } from "../../evaluator/syntax/encodings.ts";
import type { Value } from "../../evaluator/values/value.ts";
import { quietly } from "./quiet.ts";

type Format = "JSON" | "TOML";

/** What stock Nix needs to know to read the same value. */
export interface DataFile {
  readonly path: string;
  readonly format: Format;
  /** As `iconv` names it. Absent for UTF-8. */
  readonly encoding?: string;
  readonly hasCarriageReturns: boolean;
}

const READERS = { JSON: jsonToValue, TOML: tomlToValue };

/** Besides flake.lock, lock files are of either kind: Cargo.lock is TOML. */
const isDataName = (path: string): boolean => /\.(json|toml|lock)$/i.test(path);

function formatOf(path: string, text: Bytes): Format {
  if (!/\.lock$/i.test(path)) return /\.json$/i.test(path) ? "JSON" : "TOML";
  return basename(path) === "flake.lock" || /^\s*\{/.test(text) ? "JSON" : "TOML";
}

function encodingOf(saved: Buffer, clean: Buffer): string | undefined {
  if (saved.subarray(saved.length - clean.length).equals(clean) && saved[0] < 0xfe) return undefined;
  return saved[0] === 0xfe || saved[0] === 0 ? "UTF-16BE" : "UTF-16LE";
}

/** For a complaint that names no line: the first line with which the text gives that same complaint. */
function lineOfComplaint(ev: Evaluator, format: Format, lines: readonly Bytes[], { message }: NixError): number {
  const complains = (count: number): boolean => {
    for (let end = count; end < lines.length; end++) {
      const result = attempt(() => READERS[format](ev, lines.slice(0, end).join("\n")));
      if (result instanceof NixError && result.message === message) return true;
      // TOML is parsed whole before its values are looked at, so a cut inside a value tells nothing.
      if (!(result instanceof NixError) || format === "JSON") return false;
    }
    return true;
  };
  let [low, high] = [1, lines.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (complains(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function faultIn(ev: Evaluator, format: Format, text: Bytes, error: NixError): [offset: number, reason: Bytes] {
  const invalid = firstInvalidByte(text);
  if (invalid >= 0) return [invalid, "this is not UTF-8; save the file as UTF-8"];
  const lines = text.split("\n");
  const place = /at line (\d+), column (\d+)/.exec(error.message) ?? /^ *(\d+): {2}.*\n(?= *\^)/m.exec(error.message);
  const line = place ? Number(place[1]) : lineOfComplaint(ev, format, lines, error);
  const start = lines.slice(0, line - 1).reduce((offset, { length }) => offset + length + 1, 0);
  const reason = error.message
    .replace(/^\[json\.exception[^\]]*\] (parse error at [^:]*: )?|^while parsing TOML: (Invalid TOML document: )?/, "")
    .replace(/\n\n.*/s, "");
  return [Math.min(text.length, start + Number(place?.[2] ?? 1) - 1), reason];
}

const holdsNix = (ev: Evaluator, file: Bytes, text: Bytes): boolean =>
  !(attempt(() => quietly(ev, () => ev.evalText(`_: (${text}\n)`, parent(file)))) instanceof NixError);

/** Undefined for a file that is no data file, or holds Nix in spite of its name. */
export function readDataFile(ev: Evaluator, path: string): { value: Value; file: DataFile } | undefined {
  const file = encode(path);
  if (!isDataName(path) || ev.files.stat(ev.files.resolve(file))?.kind !== "regular") return undefined;
  const saved = ev.files.read(file);
  const isEmpty = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?$/.test(saved.toString("latin1", 0, 4));
  const clean = isEmpty
    ? Buffer.alloc(0)
    : cleanSource(
        saved,
        () => file,
        () => {},
      );
  const text = clean.toString("latin1").replaceAll("\r\n", "\n");
  const format = formatOf(path, text);
  const value = attempt(() => READERS[format](ev, text));
  if (!(value instanceof NixError)) {
    return {
      value,
      file: { path, format, encoding: encodingOf(saved, clean), hasCarriageReturns: text.length < clean.length },
    };
  }
  if (holdsNix(ev, file, text)) return undefined;
  const [offset, reason] = faultIn(ev, format, text, value);
  throw new ParseError(`invalid ${format}: ${reason}`, ev.sources.add(file, Buffer.from(text, "latin1")).base + offset);
}
