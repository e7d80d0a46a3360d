import type { Location as SourceLocation } from "../../../evaluator/base/sources.ts";
import type { Block } from "../../shared/protocol/card.ts";
import { span } from "../../shared/text/styled.ts";

/** What a card says about one kind of value. `describeAt` adds the definition below it. */
export interface Details {
  readonly blocks: readonly Block[];
  /** A better place than the attribute's own. */
  readonly definedAt?: SourceLocation;
}

/** The card's first line, such as "string · 8 bytes". */
export function titleBlock(type: string, ...facts: string[]): Block {
  return { kind: "text", spans: [span(type, "heading"), ...facts.map((fact) => span(` · ${fact}`, "dim"))] };
}

export const noteBlock = (text: string): Block => ({ kind: "text", spans: [span(text, "dim")] });

/** A heading with its content, or nothing when there is no content. */
export const section = (text: string, content: Block | false): Block[] =>
  content ? [{ kind: "heading", text }, content] : [];
