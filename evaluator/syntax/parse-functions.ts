/** Function expressions, and telling them from a variable or a set that starts the same way. */
import type { ParserState } from "./parser-state.ts";
import { Token } from "./tokens.ts";
import { Formal, Kind, Lambda, type NameIndex, NO_NAME, type Node } from "./tree.ts";

export function startsFunction({ lexer }: ParserState): boolean {
  if (lexer.token === Token.Identifier) {
    const byte = lexer.peekByte();
    return byte === Token.Colon || byte === Token.At;
  }
  if (lexer.token !== Token.OpenBrace) return false;
  const first = lexer.peek(1);
  if (first !== Token.Identifier && first !== Token.CloseBrace) return first === Token.Ellipsis;
  const second = lexer.peek(2);
  if (first === Token.CloseBrace) return second === Token.Colon || second === Token.At;
  return second === Token.Comma || second === Token.Question || second === Token.CloseBrace;
}

function parseIdentifier({ lexer, tree }: ParserState): NameIndex {
  const { start, end } = lexer;
  lexer.expect(Token.Identifier, "identifier");
  return tree.nameAt(start, end);
}

export function parseFunction(parser: ParserState): Node {
  const { lexer, tree } = parser;
  const offset = lexer.start;
  const mark = parser.pendingSize;
  let parameter = lexer.token === Token.Identifier ? parseIdentifier(parser) : NO_NAME;
  let hasEllipsis = false;
  let count = -1;
  if (parameter === NO_NAME || lexer.accept(Token.At)) {
    hasEllipsis = pushFormals(parser);
    count = (parser.pendingSize - mark) / Formal.Size;
    if (parameter === NO_NAME && lexer.accept(Token.At)) parameter = parseIdentifier(parser);
  }
  lexer.expect(Token.Colon, parameter === NO_NAME ? "':' or '@'" : "':'");
  const body = parser.parseExpression(parser);
  if (count > 0) checkFormals(parser, mark, parameter, offset);
  const node = tree.node(Kind.Lambda, offset, 6, parameter, NO_NAME, body, hasEllipsis ? 1 : 0, count);
  tree.words[node + Lambda.End] = lexer.previousEnd;
  return parser.close(node, mark);
}

/** Returns whether they end in `...`. */
function pushFormals(parser: ParserState): boolean {
  const { lexer } = parser;
  lexer.expect(Token.OpenBrace, "'{'");
  while (lexer.token === Token.Identifier) {
    const offset = lexer.start;
    const name = parseIdentifier(parser);
    const hasDefault = lexer.accept(Token.Question);
    const defaultStart = lexer.start;
    const fallback = hasDefault ? parser.parseExpression(parser) : 0;
    parser.push(name);
    parser.push(offset);
    parser.push(fallback);
    parser.push(defaultStart);
    parser.push(lexer.previousEnd);
    if (lexer.accept(Token.Comma)) continue;
    lexer.expect(Token.CloseBrace, "'}' or ','");
    return false;
  }
  const hasEllipsis = lexer.accept(Token.Ellipsis);
  lexer.expect(Token.CloseBrace, hasEllipsis ? "'}'" : "identifier or '...' or '}'");
  return hasEllipsis;
}

function checkFormals(parser: ParserState, mark: number, parameter: NameIndex, offset: number): void {
  const { lexer, tree, pending } = parser;
  const duplicate = (name: NameIndex, at: number): Error =>
    lexer.error(`duplicate formal function argument '${tree.textOf(name)}'`, at);
  const seen = new Set<NameIndex>();
  for (let formal = mark; formal < parser.pendingSize; formal += Formal.Size) {
    const name = pending[formal + Formal.Name];
    if (seen.has(name)) throw duplicate(name, pending[formal + Formal.Offset]);
    seen.add(name);
  }
  if (seen.has(parameter)) throw duplicate(parameter, offset);
}
