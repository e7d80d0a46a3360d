/** What a piece of text is. The theme turns roles into colours. */
export type Role =
  | "plain"
  | "dim"
  | "heading"
  | "strong"
  | "emphasis"
  | "label"
  | "link"
  | "code"
  | "keyword"
  | "name"
  | "string"
  | "number"
  | "path"
  | "comment"
  | "good"
  | "warning"
  | "error"
  | "added"
  | "removed";

export interface Span {
  readonly text: string;
  readonly role: Role;
}

export type Line = readonly Span[];

export const span = (text: string, role: Role = "plain"): Span => ({ text, role });
