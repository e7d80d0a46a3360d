/** The grammar of expressions, by recursive descent from the loosest form to the tightest. */
import type { Bytes } from "../base/bytes.ts";
import { parseBindings, pushAttrPath } from "./parse-bindings.ts";
import { parseFunction, startsFunction } from "./parse-functions.ts";
import {
  parseFloatLiteral,
  parseIndentedString,
  parseInteger,
  parsePath,
  parseSpan,
  parseString,
} from "./parse-literals.ts";
import type { ParserState } from "./parser-state.ts";
import { Token } from "./tokens.ts";
import { Binding, Kind, type Node, SetOf } from "./tree.ts";

// biome-ignore format: loosest first
const enum Level { None, Implies, Or, And, Equality, Order, Update, Not, Sum, Product, Concat, HasAttr, Negate }

const LEVELS = new Uint8Array(Token.PipeInto + 1);
const KINDS = new Uint8Array(Token.PipeInto + 1);
for (const [token, level, kind] of [
  [Token.Implies, Level.Implies, Kind.Implies],
  [Token.LogicalOr, Level.Or, Kind.Or],
  [Token.And, Level.And, Kind.And],
  [Token.Equal, Level.Equality, Kind.Equal],
  [Token.NotEqual, Level.Equality, Kind.NotEqual],
  [Token.Less, Level.Order, Kind.Call],
  [Token.Greater, Level.Order, Kind.Call],
  [Token.LessEqual, Level.Order, Kind.Call],
  [Token.GreaterEqual, Level.Order, Kind.Call],
  [Token.Update, Level.Update, Kind.Update],
  [Token.Plus, Level.Sum, Kind.Add],
  [Token.Minus, Level.Sum, Kind.Call],
  [Token.Star, Level.Product, Kind.Call],
  [Token.Slash, Level.Product, Kind.Call],
  [Token.Concat, Level.Concat, Kind.Concat],
  [Token.Question, Level.HasAttr, Kind.HasAttr],
]) {
  LEVELS[token] = level;
  KINDS[token] = kind;
}

export function parseExpression(parser: ParserState): Node {
  parser.descend();
  return parser.ascend(startsFunction(parser) ? parseFunction(parser) : parseKeywordForm(parser));
}

function parseKeywordForm(parser: ParserState): Node {
  const { lexer, tree } = parser;
  const { token, start: offset } = lexer;
  if (token === Token.Assert || token === Token.With) {
    lexer.next();
    const head = parseExpression(parser);
    lexer.expect(Token.Semicolon, "';'");
    return tree.node(token === Token.With ? Kind.With : Kind.Assert, offset, 4, head, parseExpression(parser));
  }
  if (token === Token.If) {
    lexer.next();
    const condition = parseExpression(parser);
    lexer.expect(Token.Then, "'then'");
    const consequent = parseExpression(parser);
    lexer.expect(Token.Else, "'else'");
    return tree.node(Kind.If, offset, 3, condition, consequent, parseExpression(parser));
  }
  if (token !== Token.Let || lexer.peekByte() === Token.OpenBrace) return parsePipeline(parser);
  lexer.next();
  const bindings = parseBindings(parser, offset, true);
  lexer.expect(Token.In, "'in' or 'inherit'");
  const body = parseExpression(parser);
  for (let binding = tree.words[bindings + SetOf.First]; binding !== 0; binding = tree.words[binding + Binding.Next]) {
    if (tree.words[binding] === Kind.DynamicAssignment)
      throw lexer.error("dynamic attributes not allowed in let", offset);
  }
  return tree.node(Kind.Let, offset, 2, bindings, body);
}

/** `|>` groups to the left and `<|` to the right, and they do not mix. */
function parsePipeline(parser: ParserState): Node {
  const { lexer } = parser;
  const first = parseOperators(parser, Level.None);
  const pipe = lexer.token;
  if (pipe !== Token.PipeInto && pipe !== Token.PipeFrom) return first;
  if (!parser.options.allowPipes) {
    const advice = "add '--extra-experimental-features pipe-operators' to enable it";
    throw lexer.error(`experimental Nix feature 'pipe-operators' is disabled; ${advice}`, lexer.start);
  }
  const offset = lexer.start;
  const stages = [first];
  while (lexer.accept(pipe)) stages.push(parseOperators(parser, Level.None));
  if (pipe === Token.PipeFrom) stages.reverse();
  return stages.reduce((argument, callee) => parser.tree.node(Kind.Call, offset, 3, callee, 1, argument));
}

/** Takes the operators that bind tighter than `above`. */
function parseOperators(parser: ParserState, above: Level): Node {
  const { lexer, tree } = parser;
  let left = parseOperand(parser);
  for (let level: Level = LEVELS[lexer.token]; level > above; level = LEVELS[lexer.token]) {
    const { token, start: offset } = lexer;
    lexer.next();
    if (token === Token.Question) {
      const mark = parser.pendingSize;
      pushAttrPath(parser);
      left = parser.close(tree.node(Kind.HasAttr, offset, 3, left, 0, parser.pendingSize - mark), mark);
      continue;
    }
    const groupsRight = level === Level.Implies || level === Level.Update || level === Level.Concat;
    parser.descend();
    const right = parser.ascend(parseOperators(parser, groupsRight ? level - 1 : level));
    if ((level === Level.Equality || level === Level.Order) && LEVELS[lexer.token] === level) throw lexer.unexpected();
    const kind: Kind = KINDS[token];
    left =
      kind === Kind.Call ? operatorCall(parser, token, offset, left, right) : tree.node(kind, offset, 2, left, right);
  }
  return left;
}

function callNamed({ tree }: ParserState, name: Bytes, offset: number, first: Node, second: Node): Node {
  return tree.node(Kind.Call, offset, 4, tree.node(Kind.FreeVariable, offset, 3, tree.nameOf(name)), 2, first, second);
}

function operatorCall(parser: ParserState, token: Token, offset: number, left: Node, right: Node): Node {
  if (token === Token.Minus) return callNamed(parser, "__sub", offset, left, right);
  if (token === Token.Star) return callNamed(parser, "__mul", offset, left, right);
  if (token === Token.Slash) return callNamed(parser, "__div", offset, left, right);
  const isSwapped = token === Token.Greater || token === Token.LessEqual;
  const less = callNamed(parser, "__lessThan", offset, isSwapped ? right : left, isSwapped ? left : right);
  return token === Token.Less || token === Token.Greater ? less : parser.tree.node(Kind.Not, offset, 1, less);
}

function parseOperand(parser: ParserState): Node {
  const { lexer, tree } = parser;
  const { token, start: offset } = lexer;
  if (token === Token.Bang || token === Token.Minus) {
    lexer.next();
    parser.descend();
    const operand = parser.ascend(parseOperators(parser, token === Token.Bang ? Level.Not : Level.Negate));
    if (token === Token.Bang) return tree.node(Kind.Not, offset, 1, operand);
    return callNamed(parser, "__sub", offset, tree.node(Kind.SmallInt, offset, 1, 0), operand);
  }
  const callee = parseSelect(parser);
  if (callee === 0) throw lexer.unexpected();
  const mark = parser.pendingSize;
  for (let argument = parseSelect(parser); argument !== 0; argument = parseSelect(parser)) parser.push(argument);
  if (parser.pendingSize === mark) return callee;
  return parser.close(tree.node(Kind.Call, offset, 2, callee, parser.pendingSize - mark), mark);
}

/** Returns 0 if no expression starts here. */
function parseSelect(parser: ParserState): Node {
  const { lexer, tree } = parser;
  const offset = lexer.start;
  const subject = parseSimple(parser);
  if (subject === 0) return 0;
  // Old code passes a function named `or`, as in `fold or false`.
  if (lexer.token === Token.Or) return tree.node(Kind.Call, offset, 3, subject, 1, parseVariable(parser));
  if (!lexer.accept(Token.Dot)) return subject;
  const mark = parser.pendingSize;
  pushAttrPath(parser);
  let fallback: Node = 0;
  if (lexer.accept(Token.Or)) {
    parser.descend();
    fallback = parser.ascend(parseSelect(parser));
    if (fallback === 0) throw lexer.unexpected();
  }
  return parser.close(tree.node(Kind.Select, offset, 3, subject, fallback, parser.pendingSize - mark), mark);
}

function parseVariable({ lexer, tree }: ParserState): Node {
  const { start, end, bytes } = lexer;
  lexer.next();
  const isCurPos = end - start === 8 && bytes[start + 1] === 95 && lexer.text(start, end) === "__curPos";
  return isCurPos
    ? tree.node(Kind.CurrentPosition, start, 0)
    : tree.node(Kind.FreeVariable, start, 3, tree.nameAt(start, end));
}

function parseBraces(parser: ParserState, offset: number, isRecursive: boolean): Node {
  parser.lexer.expect(Token.OpenBrace, "'{'");
  const set = parseBindings(parser, offset, isRecursive);
  parser.lexer.expect(Token.CloseBrace, "'}' or a binding");
  return set;
}

function parseList(parser: ParserState): Node {
  const { lexer } = parser;
  const offset = lexer.start;
  const mark = parser.pendingSize;
  parser.descend();
  lexer.next();
  for (let item = parseSelect(parser); item !== 0; item = parseSelect(parser)) parser.push(item);
  lexer.expect(Token.CloseBracket, "']'");
  return parser.ascend(parser.sequence(Kind.List, offset, mark));
}

function parseSimple(parser: ParserState): Node {
  const { lexer, tree } = parser;
  const { start, end } = lexer;
  switch (lexer.token) {
    case Token.Identifier:
      return parseVariable(parser);
    case Token.Quote:
      return parseString(parser);
    case Token.OpenBrace:
      return parseBraces(parser, start, false);
    case Token.OpenBracket:
      return parseList(parser);
    case Token.OpenParen: {
      lexer.next();
      const inner = parseExpression(parser);
      lexer.expect(Token.CloseParen, "')'");
      return inner;
    }
    case Token.Int:
      return parseInteger(parser);
    case Token.Float:
      return parseFloatLiteral(parser);
    case Token.IndentedOpen:
      return parseIndentedString(parser);
    case Token.Path:
      return parsePath(parser);
    case Token.Uri:
      return parseSpan(parser, Kind.Text);
    case Token.SearchPath: {
      lexer.next();
      const searchPath = tree.node(Kind.FreeVariable, start, 3, tree.nameOf("__nixPath"));
      return callNamed(parser, "__findFile", start, searchPath, tree.node(Kind.Text, start + 1, 1, end - 1));
    }
    case Token.Rec:
      lexer.next();
      return parseBraces(parser, start, true);
    case Token.Let:
      // The old `let { …; body = …; }`.
      lexer.next();
      return tree.node(Kind.Select, start, 4, parseBraces(parser, start, true), 0, 1, tree.nameOf("body"));
    default:
      return 0;
  }
}
