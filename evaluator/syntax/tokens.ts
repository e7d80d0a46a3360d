/** The tokens of Nix, and the classes of bytes that they are made of. */

/** A token of one character is that character's code. */
// biome-ignore format: a table
export const enum Token {
  Bang = 33, Quote = 34, OpenParen = 40, CloseParen = 41, Star = 42, Plus = 43, Comma = 44, Minus = 45, Dot = 46,
  Slash = 47, Colon = 58, Semicolon = 59, Less = 60, Assign = 61, Greater = 62, Question = 63, At = 64,
  OpenBracket = 91, CloseBracket = 93, OpenBrace = 123, CloseBrace = 125,
  End = 256, Invalid, Identifier, Int, Float, Path, SearchPath, Uri, IndentedOpen, DollarBrace,
  If, Then, Else, Assert, With, Let, In, Rec, Inherit, Or,
  Ellipsis, Equal, NotEqual, LessEqual, GreaterEqual, And, LogicalOr, Implies, Update, Concat, PipeFrom, PipeInto,
}

// biome-ignore format: a table
export const enum Byte {
  Tab = 9, Newline = 10, Return = 13, Space = 32, Quote = 34, Hash = 35, Dollar = 36, Ampersand = 38, Apostrophe = 39,
  Star = 42, Plus = 43, Minus = 45, Dot = 46, Slash = 47, Zero = 48, Colon = 58, Less = 60, Equals = 61, Greater = 62,
  Backslash = 92, Underscore = 95, OpenBrace = 123, Bar = 124, Tilde = 126,
}

// biome-ignore format: a table
export const enum Class { Letter = 1, Digit = 2, NameStart = 4, Name = 8, Path = 16, Uri = 32, Space = 64, Single = 128 }

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const DIGITS = "0123456789";

export const CLASSES = new Uint8Array(256);
for (const [flag, characters] of [
  [Class.Letter, LETTERS],
  [Class.Digit, DIGITS],
  [Class.NameStart, `${LETTERS}_`],
  [Class.Name, `${LETTERS}${DIGITS}_'-`],
  [Class.Path, `${LETTERS}${DIGITS}._-+`],
  [Class.Uri, `${LETTERS}${DIGITS}%/?:@&=+$,-_.!~*'`],
  [Class.Space, " \t\r\n"],
  [Class.Single, '"()*,:;?@[]{}'],
] as const) {
  for (let i = 0; i < characters.length; i++) CLASSES[characters.charCodeAt(i)] |= flag;
}

/** In the order of their tokens, from `Token.If`. */
export const KEYWORDS = ["if", "then", "else", "assert", "with", "let", "in", "rec", "inherit", "or"] as const;

const DESCRIPTIONS: Partial<Record<Token, string>> = {
  [Token.End]: "end of file",
  [Token.Invalid]: "invalid token",
  [Token.Identifier]: "identifier",
  [Token.Int]: "integer",
  [Token.Float]: "floating-point literal",
  [Token.Path]: "path",
  [Token.SearchPath]: "'<...>' path",
  [Token.Uri]: "URI",
  [Token.IndentedOpen]: "start of an indented string",
};

/** How a syntax error names a token with this spelling. */
export const describeToken = (token: Token, spelling: string): string => DESCRIPTIONS[token] ?? `'${spelling}'`;
