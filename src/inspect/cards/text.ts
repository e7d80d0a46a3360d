// The cards of strings and paths.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { type ContextElement, contextElements } from "../../../evaluator/base/context.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { contextOf, type NixString, textOf } from "../../../evaluator/values/strings.ts";
import type { NixPath } from "../../../evaluator/values/value.ts";
import type { Block, Field } from "../../shared/protocol/card.ts";
import { noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { span } from "../../shared/text/styled.ts";
import { colouredLines } from "../values/colours.ts";
import { errorSummary } from "../values/messages.ts";
import type { Details } from "./details.ts";

/** The UI thread lays out what it is sent, so the pane gets less than the full screen does. */
export const PANE_BYTES = 8000;
export const FULL_BYTES = 300_000;
const MAX_ENTRIES = 500;
const FILE_LINES = 100;

/** The first bytes, without a character cut in two. */
export const startOf = (bytes: Bytes, limit: number): Bytes =>
  bytes.length <= limit ? bytes : bytes.slice(0, limit).replace(/[\xc0-\xff][\x80-\xbf]{0,3}$/, "");

export const moreBlock = (left: number, noun: string, plural?: string): Block[] =>
  left > 0 ? [noteBlock(`… and ${counted(left, `more ${noun}`, plural && `more ${plural}`)}`)] : [];

/** Wrapped, and coloured by the kind of file that its name or its start gives. */
export const colouredBlock = (fileName: string, text: string): Block => ({
  kind: "text",
  spans: colouredLines(fileName, text).flatMap((line, at) => (at === 0 ? line : [span("\n"), ...line])),
});

function contextField({ kind, path, output }: ContextElement): Field {
  const label = kind === "output" ? `${readable(output)} of` : kind === "path" ? "path" : "all of";
  return { label, value: [span(readable(path), "path")] };
}

export function countLines(bytes: Bytes): number {
  let lines = 1;
  for (let at = bytes.indexOf("\n"); at >= 0 && at < bytes.length - 1; at = bytes.indexOf("\n", at + 1)) lines++;
  return lines;
}

export function stringDetails(string: NixString, full: boolean): Details {
  const bytes = textOf(string);
  const shown = startOf(bytes, full ? FULL_BYTES : PANE_BYTES);
  const lines = countLines(bytes);
  const text = bytes.includes("\n") ? readable(shown).replace(/\n$/, "") : `"${readable(shown)}"`;
  const context = contextElements(contextOf(string));
  const fields = context.slice(0, MAX_ENTRIES).map(contextField);
  const blocks: Block[] = [
    titleBlock("string", counted(bytes.length, "byte"), ...(lines > 1 ? [counted(lines, "line")] : [])),
    lines > 1 ? colouredBlock("", text) : { kind: "text", spans: [span(text, "string")] },
    ...moreBlock(bytes.length - shown.length, "byte"),
    ...section("Context", fields.length > 0 && { kind: "fields", fields }),
    ...moreBlock(context.length - fields.length, "path"),
  ];
  return { blocks };
}

interface Content {
  readonly facts: string[];
  readonly blocks: Block[];
}

function folderContent(ev: Evaluator, path: Bytes): Content {
  const entries = [...ev.files.list(path)].sort(([a], [b]) => (a < b ? -1 : 1));
  const spans = entries.slice(0, MAX_ENTRIES).map(([name, kind], at) => {
    const text = (at === 0 ? "" : "\n") + readable(name).replaceAll("\n", "\\n");
    return kind === "directory" ? span(`${text}/`, "name") : span(kind === "symlink" ? `${text}@` : text);
  });
  const blocks: Block[] = [{ kind: "text", spans }, ...moreBlock(entries.length - spans.length, "entry", "entries")];
  return { facts: ["folder", counted(entries.length, "entry", "entries")], blocks };
}

function fileContent(ev: Evaluator, path: Bytes): Content {
  const bytes = ev.files.read(path);
  const start = startOf(bytes.toString("latin1", 0, PANE_BYTES + 1), PANE_BYTES);
  const size = counted(bytes.length, "byte");
  if (start.includes("\0")) return { facts: ["binary file", size], blocks: [] };
  const text = readable(start).replaceAll("\r\n", "\n").replace(/\n$/, "");
  const all = colouredLines(readable(path), text);
  const lines = bytes.length === 0 ? [] : all.slice(0, FILE_LINES);
  const more = all.length > FILE_LINES || start.length < bytes.length ? [noteBlock("…")] : [];
  return { facts: ["file", size], blocks: [{ kind: "source", title: "", firstLine: 1, focusLine: 0, lines }, ...more] };
}

function contentOf(ev: Evaluator, path: Bytes): Content {
  const real = ev.files.resolve(path);
  const kind = ev.files.stat(real)?.kind;
  if (kind === "directory") return folderContent(ev, real);
  if (kind === "regular") return fileContent(ev, real);
  return { facts: [kind === undefined ? "does not exist" : "special file"], blocks: [] };
}

export function pathDetails(ev: Evaluator, { path }: NixPath): Details {
  const name: Block = { kind: "text", spans: [span(readable(ev.files.physical(path) ?? path), "path")] };
  const content = attempt(() => contentOf(ev, path));
  if (!(content instanceof NixError))
    return { blocks: [titleBlock("path", ...content.facts), name, ...content.blocks] };
  return { blocks: [titleBlock("path"), name, { kind: "text", spans: [span(errorSummary(content), "error")] }] };
}
