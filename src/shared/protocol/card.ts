// The detail pane's content, as plain data. Strings here are text but not yet escaped: `layoutCard` does that.
import type { Line } from "../text/styled.ts";
import { span } from "../text/styled.ts";

export interface Location {
  /** The real file, for an editor. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Field {
  readonly label: string;
  readonly value: Line;
}

/** A blank line separates blocks, except after a heading. */
export type Block =
  | { readonly kind: "heading"; readonly text: string }
  /** Wrapped; newlines are kept. */
  | { readonly kind: "text"; readonly spans: Line }
  /** Labels in one column, wrapped values in the next. */
  | { readonly kind: "fields"; readonly fields: readonly Field[] }
  /** Nix source, highlighted. */
  | { readonly kind: "code"; readonly text: string }
  | { readonly kind: "markdown"; readonly text: string }
  /** `title` over numbered, highlighted lines of a file, with `focusLine` marked. */
  | {
      readonly kind: "source";
      readonly title: string;
      readonly firstLine: number;
      readonly focusLine: number;
      readonly lines: readonly Line[];
    };

export interface Card {
  readonly blocks: readonly Block[];
  /** What `e` opens. */
  readonly definition?: Location;
  /** Set while costlier parts are missing: ask again with this stage to get a fuller card. */
  readonly nextStage?: number;
}

/** The card's first line, such as "string · 8 bytes". */
export function titleBlock(type: string, ...facts: string[]): Block {
  return { kind: "text", spans: [span(type, "heading"), ...facts.map((fact) => span(` · ${fact}`, "dim"))] };
}

export const noteBlock = (text: string): Block => ({ kind: "text", spans: [span(text, "dim")] });

/** A heading with its content, or nothing when there is no content. */
export const section = (text: string, content: Block | false): Block[] =>
  content ? [{ kind: "heading", text }, content] : [];
