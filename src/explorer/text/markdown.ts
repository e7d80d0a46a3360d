// Draws the Markdown of doc comments and option descriptions, with the extensions that nixpkgs adds to it.
import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { highlightNix } from "../../shared/text/highlight.ts";
import { type Line, type Role, type Span, span } from "../../shared/text/styled.ts";
import { prefixLines, wrapLine } from "../../shared/text/wrap.ts";

/** Starts a list item that stands for the `: definition` of a definition list. */
const DEFINITION = "\ue000";
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " " };

function commonMarkLine(line: string): string {
  const admonition = /^(\s*):{3,}\s*(?:\{[^}]*?\.(\w+)[^}]*\}|\{[^}]*\}|(\w*))\s*$/.exec(line);
  if (admonition) {
    const kind = admonition[2] ?? admonition[3];
    return !kind || kind === "example" ? "" : `\n${admonition[1]}**${kind[0].toUpperCase()}${kind.slice(1)}:**`;
  }
  return line
    .replace(/^(\s*): /, `$1+ ${DEFINITION}`)
    .replace(/(?:\[\])?\{#[\w.:-]+\}/g, "")
    .replace(/\{(?:command|env|file|manpage|option|var)\}(?=`)/g, "");
}

function toCommonMark(text: string): string {
  let inFence = false;
  const lines = text.split(/\r?\n/).map((line) => {
    if (/^\s*(```|~~~)[^`]*$/.test(line)) inFence = !inFence;
    return inFence ? line : commonMarkLine(line);
  });
  return lines.join("\n");
}

function prose(text: string): string {
  return text
    .replaceAll(DEFINITION, "")
    .replace(/ *\n */g, " ")
    .replace(/&(\w+);/g, (whole, name: string) => (Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole));
}

function link({ href, text, tokens }: Tokens.Link | Tokens.Image): Span[] {
  if (text === "" || text === href) return [span(href.replace(/^#(?:opt-|function-library-)?/, ""), "link")];
  const label = inline(tokens, "link");
  return /^https?:/.test(href) ? [...label, span(` (${href})`, "dim")] : label;
}

function inline(tokens: readonly Token[], role: Role): Span[] {
  return (tokens as MarkedToken[]).flatMap((token): Span[] => {
    switch (token.type) {
      case "strong":
        return inline(token.tokens, "strong");
      case "em":
        return inline(token.tokens, "emphasis");
      case "codespan":
        return [span(token.text, "code")];
      case "link":
      case "image":
        return link(token);
      case "br":
        return [span("\n")];
      case "escape":
        return [span(token.text, role)];
      default:
        return [span(prose(token.raw), role)];
    }
  });
}

export function codeLines(text: string, width: number): Line[] {
  return highlightNix(text).flatMap((line) => wrapLine(line, width, 2));
}

const isDefinition = (item: Tokens.ListItem): boolean => item.text.startsWith(DEFINITION);

function list({ items, ordered, start }: Tokens.List, width: number): Line[] {
  return items.flatMap((item, at) => {
    const bullet = isDefinition(item) ? "  " : ordered ? `${Number(start) + at}. ` : "• ";
    return prefixLines(blocks(item.tokens, width - bullet.length), span(bullet, "dim"));
  });
}

/** A table becomes a record a row: the pane is too narrow for columns of prose. */
function table({ header, rows }: Tokens.Table, width: number): Line[] {
  return rows.flatMap((row) => {
    const cells = row.flatMap((cell, at) => {
      const label = [...inline(header[at].tokens, "label"), span(" ")];
      return wrapLine([...label, ...inline(cell.tokens, "plain")], width - 2, 2);
    });
    return prefixLines(cells, span("• ", "dim"));
  });
}

function block(token: MarkedToken, width: number): Line[] {
  switch (token.type) {
    case "heading":
      // In nixpkgs, each "Examples" is followed by a caption that only repeats it.
      if (token.text.endsWith(" usage example")) return [];
      return wrapLine(inline(token.tokens, "plain"), width).map((line) =>
        line.map(({ text }) => span(text, token.depth === 1 ? "heading" : "strong")),
      );
    case "code": {
      const isNix = /^(nix|$)/.test(token.lang ?? "");
      const lines = isNix ? codeLines(token.text, width - 2) : wrapLine([span(token.text, "code")], width - 2, 2);
      return prefixLines(lines, span("  "));
    }
    case "list":
      return list(token, width);
    case "table":
      return table(token, width);
    case "blockquote":
      return prefixLines(blocks(token.tokens, width - 2), span("│ ", "dim"), span("│ ", "dim"));
    case "hr":
      return [[span("─".repeat(Math.max(1, width)), "dim")]];
    case "paragraph":
    case "text":
      return wrapLine(inline(token.tokens ?? [token], "plain"), width);
    case "html":
      return token.text.startsWith("<!--") ? [] : wrapLine([span(token.text.trim())], width);
    default:
      return [];
  }
}

function blocks(tokens: readonly Token[], width: number): Line[] {
  let previous: MarkedToken | undefined;
  let afterDefinition = false;
  return (tokens as MarkedToken[]).flatMap((token, at) => {
    const lines = block(token, width);
    if (lines.length === 0) return [];
    const defines = token.type === "list" && isDefinition(token.items[0]);
    const isNextTerm = afterDefinition && token.type === "paragraph" && lines.length === 1;
    const nested = previous?.type === "text" && tokens[at - 1] === previous;
    const tight = !previous || previous.type === "heading" || defines || isNextTerm || nested;
    previous = token;
    afterDefinition = defines;
    return tight ? lines : [[], ...lines];
  });
}

export const markdownLines = (text: string, width: number): Line[] => blocks(Lexer.lex(toCommonMark(text)), width);
