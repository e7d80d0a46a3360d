// What the index keeps about one value. Of a package it reads no more than its names and three attributes of `meta`.
import type { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { Builtin, Closure } from "../../../evaluator/values/functions.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { isOption, itemsAttribute } from "../../inspect/modules/read.ts";
import { retirementOf } from "../../inspect/modules/retired.ts";
import { previewOf } from "../../inspect/rows/preview.ts";
import { errorSummary } from "../../inspect/values/messages.ts";
import { asText, attribute, looksLikeDerivation, textAttribute } from "../../inspect/values/read.ts";
import { escapeText, readable } from "../../shared/text/escape.ts";
import type { Finding, Key } from "../index/findings.ts";
import { isHidden } from "./declarations.ts";

const TITLE_LENGTH = 80;
const DESCRIPTION_LENGTH = 400;

function oneLine(text: string | undefined, length: number): string | undefined {
  const line = text
    ?.slice(0, 4 * length)
    .replace(/\s+/g, " ")
    .trim();
  if (!line) return undefined;
  return escapeText(line.length > length ? `${line.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : line);
}

/** Without the roles, link targets and fences of nixpkgs' Markdown. */
const plain = (markdown: string | undefined): string | undefined =>
  markdown?.replace(/\{\w+\}(?=`)|`+|:::+( *\{.*\})?/g, "").replace(/\[([^\]\n]*)\]\([^)\s]*\)/g, "$1");

export const describeError = (error: NixError): Finding => ({
  kind: "error",
  title: oneLine(`error: ${errorSummary(error)}`, 2 * TITLE_LENGTH),
});

export function describeValue(ev: Evaluator, key: Key, value: Value): Finding {
  if (looksLikeDerivation(ev, value)) return describePackage(ev, key, value);
  if (value instanceof Attrs && isOption(ev, value)) return describeOption(ev, value);
  const { kind, text } = previewOf(ev, value);
  const title = oneLine(text, TITLE_LENGTH);
  if (kind === "function")
    return { kind, title, description: oneLine(plain(docSummary(ev, value)), DESCRIPTION_LENGTH) };
  if (kind === "set" || kind === "list") return { kind, title };
  return kind === "string" ? { kind: "value", description: text } : { kind: "value", title };
}

function describePackage(ev: Evaluator, key: Key, value: Value): Finding {
  const meta = attribute(ev, value, "meta");
  const name = textAttribute(ev, value, "name");
  const pname = textAttribute(ev, value, "pname") ?? name?.replace(/-[^A-Za-z].*$/s, "");
  const program = textAttribute(ev, meta, "mainProgram");
  const isNew = (other: string | undefined): boolean => !String(key).includes(other ?? "");
  return {
    kind: "package",
    title: oneLine(name, TITLE_LENGTH),
    description: oneLine(textAttribute(ev, meta, "description"), DESCRIPTION_LENGTH),
    maintainers: itemsAttribute(ev, meta, "maintainers").length || undefined,
    program: program === key ? undefined : oneLine(program, TITLE_LENGTH),
    pname: isNew(pname) && pname !== program ? oneLine(pname, TITLE_LENGTH) : undefined,
  };
}

function describeOption(ev: Evaluator, option: Attrs): Finding {
  const retirement = retirementOf(ev, option);
  if (retirement) return { kind: "hidden option", title: oneLine(retirement, 2 * TITLE_LENGTH) };
  const description = attribute(ev, option, "description");
  return {
    kind: isHidden(ev, option) ? "hidden option" : "option",
    title: oneLine(textAttribute(ev, attribute(ev, option, "type"), "description"), TITLE_LENGTH / 2),
    // Before 24.05, a description could be a set made by `mdDoc`.
    description: oneLine(plain(asText(description) ?? textAttribute(ev, description, "text")), DESCRIPTION_LENGTH),
  };
}

/**
 * The first paragraph of the comment on `name = x: …`. The detail pane's reader knows more forms, but reads a file
 * from its start, which is too slow for every function of a library.
 */
function docSummary(ev: Evaluator, value: Value): string | undefined {
  const firstParagraph = (doc: string): string => doc.trim().split(/\n\s*\n/)[0];
  if (value instanceof Builtin) return firstParagraph(value.doc);
  const at = value instanceof Closure ? ev.sources.locate(value.lambda.position) : null;
  if (!at) return undefined;
  const end = /\*\/\s*[\w'-]+\s*=\s*$/.exec(at.file.slice(Math.max(at.offset - 120, 0), at.offset));
  if (!end) return undefined;
  const before = at.file.slice(Math.max(at.offset - 10_000, 0), at.offset - end[0].length);
  const start = before.lastIndexOf("/**");
  return start < 0 || before.includes("*/", start) ? undefined : readable(firstParagraph(before.slice(start + 3)));
}
