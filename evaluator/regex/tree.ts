// A parsed pattern, and the facts about it that both engines need.

/** Which bytes belong: 256 entries of 0 or 1. */
export type ByteSet = Uint8Array;

export type RegexNode =
  | { readonly kind: "byte"; readonly set: ByteSet }
  | { readonly kind: "start" | "end" }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly RegexNode[] }
  | { readonly kind: "group"; readonly index: number; readonly body: RegexNode }
  | Repeat;

export interface Repeat {
  readonly kind: "repeat";
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  /** Written with braces, which libstdc++ expands into copies of the body. */
  readonly braced: boolean;
}

export interface Pattern {
  readonly root: RegexNode;
  readonly groups: number;
}

/** What each group captured, or null where it took no part. */
export type Captures = (string | null)[];

/** The text between matches, alternating with each match's captures. */
export type Pieces = (string | Captures)[];

/** A pattern that Nix refuses; the message is Nix's, short of the pattern itself. */
export class RegexError extends Error {
  constructor(message = "invalid regular expression") {
    super(message);
  }
}

export function canBeEmpty(node: RegexNode): boolean {
  switch (node.kind) {
    case "byte":
      return false;
    case "sequence":
      return node.parts.every(canBeEmpty);
    case "choice":
      return node.parts.some(canBeEmpty);
    case "group":
      return canBeEmpty(node.body);
    case "repeat":
      return node.min === 0 || canBeEmpty(node.body);
    default:
      return true;
  }
}
