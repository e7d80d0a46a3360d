// The part of a card that shows the file which a derivation will make.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { contextElements } from "../../../evaluator/base/context.ts";
import type { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { storePathOf } from "../../../evaluator/store/paths.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { contextOf, isString, type NixString, textOf } from "../../../evaluator/values/strings.ts";
import { NixPath, type Value } from "../../../evaluator/values/value.ts";
import { type Block, noteBlock } from "../../shared/protocol/card.ts";
import { readable } from "../../shared/text/escape.ts";
import { bytesAttribute, hasAttribute } from "../modules/read.ts";
import { type Generated, generatedBy, type Piece, textOfSource } from "../recipes/generated.ts";
import { attribute, looksLikeDerivation } from "../values/read.ts";
import { colouredBlock, countLines, FULL_BYTES, moreBlock, PANE_BYTES, startOf } from "./text.ts";

const HEADINGS = { text: "Text", data: "Data", script: "Script" } as const;
const NOTES = {
  text: [],
  data: [noteBlock("The build converts this to the file's own format.")],
  script: [noteBlock("This is not the final file: the build makes that by running this script.")],
} as const;

function textBlocks({ name, kind, text: bytes }: Piece, fileName: string, full: boolean): Block[] {
  if (bytes === "") return [noteBlock("(empty)")];
  const shown = startOf(bytes, full ? FULL_BYTES : PANE_BYTES);
  const colourAs = { text: name.startsWith("$") ? fileName : name, data: "data.json", script: "script.sh" }[kind];
  const left = shown.length < bytes.length ? countLines(bytes.slice(shown.length)) : 0;
  return [colouredBlock(colourAs, readable(shown).replace(/\n+$/, "")), ...moreBlock(left, "line")];
}

function blocksOf(generated: Generated | undefined, full: boolean): Block[] {
  if (generated === undefined) return [];
  const { name, kind, ingredients } = generated;
  return [
    { kind: "heading", text: HEADINGS[kind] },
    ...NOTES[kind],
    ...textBlocks(generated, name, full),
    ...ingredients.flatMap((each): Block[] => [
      { kind: "heading", text: `${HEADINGS[each.kind]} of ${each.name}` },
      ...textBlocks(each, name, full),
    ]),
  ];
}

/** For a `.drv` or a source. Nothing for a package. */
export const generatedBlocks = (ev: Evaluator, path: Bytes, full: boolean): Block[] =>
  blocksOf(generatedBy(ev, path), full);

function fileAt(ev: Evaluator, path: Bytes): Generated | undefined {
  const text = textOfSource(ev, path);
  return text === undefined ? undefined : { name: readable(path), kind: "text", text, ingredients: [] };
}

/** A string that is nothing but a store path, or a file below one. */
function namedBy(ev: Evaluator, string: NixString): Generated | undefined {
  const [text, context] = [textOf(string), contextElements(contextOf(string))];
  if (context.length !== 1 || /\s/.test(text) || storePathOf(text) === null) return undefined;
  const [{ kind, path }] = context;
  return kind === "path" ? fileAt(ev, text) : kind === "output" ? generatedBy(ev, path) : undefined;
}

/** An entry of `environment.etc`, `home.file` and their like. */
export const isFileEntry = (ev: Evaluator, value: Value | NixError): value is Attrs =>
  value instanceof Attrs && ["source", "target", "text"].every((name) => hasAttribute(ev, value, name));

function generatedFor(ev: Evaluator, value: Value | undefined): Generated | undefined {
  if (value !== undefined && isString(value)) return namedBy(ev, value);
  const drvPath = looksLikeDerivation(ev, value) ? bytesAttribute(ev, value, "drvPath") : undefined;
  return drvPath === undefined ? undefined : generatedBy(ev, drvPath);
}

/** The card of a value, with the file that it stands for near the top. This evaluates a derivation's store path. */
export function withGenerated(ev: Evaluator, value: Value, blocks: readonly Block[], full: boolean): Block[] {
  if (!isFileEntry(ev, value)) return blocks.toSpliced(2, 0, ...blocksOf(generatedFor(ev, value), full));
  const source = attribute(ev, value, "source");
  const generated = source instanceof NixPath ? fileAt(ev, source.path) : generatedFor(ev, source);
  return blocks.toSpliced(1, 0, ...blocksOf(generated, full));
}
