// Where a value is defined, and the source around that place.

import { decode, encode } from "../../../evaluator/base/bytes.ts";
import { SourceFile, type Location as SourceLocation } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Block, Location } from "../../shared/protocol/card.ts";
import { readable } from "../../shared/text/escape.ts";
import { highlightNix } from "../../shared/text/highlight.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { readingStart } from "./comments.ts";

const MAX_LINE = 400;
/** A place further into its line than this would be out of sight, so the line starts `LEAD_IN` bytes before it. */
const FAR_COLUMN = 60;
const LEAD_IN = 12;

/** A file's name for reading: mine by a relative path, another's as `home-manager/modules/…`. Takes text. */
export const shortPath = (scope: Scope, file: string): string => scope.opened.ownership().nameOf(encode(file));

/** Undefined for source that is in no real file, such as a typed expression. */
export function editable(scope: Scope, { file, line, column }: SourceLocation): Location | undefined {
  const real = file.isFile ? scope.evaluator.files.physical(file.name) : null;
  return real === null ? undefined : { file: decode(real), line, column };
}

export function placeName(scope: Scope, at: SourceLocation): string {
  return `${at.file.isFile ? shortPath(scope, decode(at.file.name)) : readable(at.file.name)}:${at.line}`;
}

const indentOf = (text: string): number => text.search(/\S/);

/** The lines around `line` that belong with it: not the end of what stands before, nor the start of what follows. */
function paragraph(file: SourceFile, line: number, before: number, after: number): [first: number, last: number] {
  let first = line;
  while (first > Math.max(1, line - before) && !/^\s*$|\*\/\s*$/.test(file.line(first - 1))) first--;
  const indent = indentOf(file.line(line));
  let last = line;
  for (let next = line + 1; next <= Math.min(file.lineCount, line + after); next++) {
    const own = indentOf(file.line(next));
    if (own >= 0 && own <= indent && last < next - 1) break;
    if (own >= 0) last = next;
  }
  return [first, last];
}

/** A bounded piece of a line of bytes, as text. */
function lineFrom(spans: Line, skipped: number): Line {
  const kept = skipped > 0 ? [span("…", "dim")] : [];
  let offset = -skipped;
  for (const { text, role } of spans) {
    const piece = text.slice(Math.max(0, -offset), Math.max(0, MAX_LINE - offset)).replace(/^[\x80-\xbf]+|\r/g, "");
    if (piece !== "") kept.push(span(readable(piece), role));
    offset += text.length;
  }
  return kept;
}

/** The source from at most `before` lines above a place to at most `after` lines below it. */
export function excerpt(scope: Scope, at: SourceLocation, before = 2, after = 10): Block {
  const { file, line, column, offset } = at;
  const [firstLine, lastLine] = paragraph(file, line, before, after);
  let from = offset - column + 1;
  while (from > 0 && file.locate(from - 1).line >= firstLine) from -= file.locate(from - 1).column;
  const start = Math.min(from, readingStart(at));
  const source = file.slice(start, from + (before + after + 1) * MAX_LINE + column).replace(/\r(?!\n)/g, "\n");
  const skipped = column - indentOf(file.line(line)) > FAR_COLUMN ? column - 1 - LEAD_IN : 0;
  const lines = highlightNix(source, from - start)
    .slice(0, lastLine - firstLine + 1)
    .map((spans, index) => lineFrom(spans, firstLine + index === line ? skipped : 0));
  return { kind: "source", title: placeName(scope, at), firstLine, focusLine: line, lines };
}

/** A place that Nix code names by file and line, as `meta.position` and the module system do. */
export function locateLine(scope: Scope, path: string, line: number): SourceLocation | undefined {
  const bytes = attempt(() => scope.evaluator.files.read(encode(path)));
  if (bytes instanceof NixError) return undefined;
  let offset = 0;
  for (let passed = 1; passed < line; passed++) {
    offset = bytes.indexOf(10, offset) + 1;
    if (offset === 0) return undefined;
  }
  return new SourceFile(encode(path), bytes, 0).locate(offset);
}
