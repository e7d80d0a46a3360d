/** Attrpaths, and the bindings of sets and `let`, which are merged and checked for duplicates as they are parsed. */
import { quoteName } from "../base/quote.ts";
import { checkInteger, constantText, parseSpan, parseString } from "./parse-literals.ts";
import type { ParserState } from "./parser-state.ts";
import { Token } from "./tokens.ts";
import { Binding, Common, isNamedBinding, Kind, Lambda, type NameIndex, type Node, SetOf, Span } from "./tree.ts";

const INDEXED_FROM = 24;
const A_NAME = `identifier or 'or' or '\${' or '"'`;

const startsName = (token: Token): boolean =>
  token === Token.Identifier || token === Token.Or || token === Token.Quote || token === Token.DollarBrace;

/** Returns a key as `Select` stores it. */
function parseName(parser: ParserState): number {
  const { lexer, tree } = parser;
  if (lexer.token === Token.Identifier || lexer.token === Token.Or) {
    const name = tree.nameAt(lexer.start, lexer.end);
    lexer.next();
    return name;
  }
  let node: Node;
  if (lexer.token === Token.Quote) node = parseString(parser);
  else {
    lexer.expect(Token.DollarBrace, A_NAME);
    node = parser.parseExpression(parser);
    lexer.expect(Token.CloseBrace, "'}'");
  }
  const { words } = tree;
  if (words[node] === Kind.Text) return tree.nameAt(words[node + Common.Offset], words[node + Span.End]);
  const text = constantText(parser, node);
  return text === null ? -node : tree.nameOf(text);
}

function parseIndex(parser: ParserState): Node {
  const { lexer } = parser;
  lexer.next();
  if (lexer.token !== Token.Int) throw lexer.unexpected("integer");
  checkInteger(parser);
  const node = parseSpan(parser, Kind.Index);
  lexer.expect(Token.CloseBracket, "']'");
  return node;
}

/** Pushes the keys of the attrpath after a `.` or a `?`. */
export function pushAttrPath(parser: ParserState): void {
  do parser.push(parser.lexer.token === Token.OpenBracket ? -parseIndex(parser) : parseName(parser));
  while (parser.lexer.accept(Token.Dot));
}

export function parseBindings(parser: ParserState, offset: number, isRecursive: boolean): Node {
  const { lexer } = parser;
  const set = parser.tree.node(Kind.Set, offset, 4, isRecursive ? 1 : 0);
  for (;;) {
    if (lexer.accept(Token.Inherit)) parseInherit(parser, set);
    else if (startsName(lexer.token)) parseAssignment(parser, set);
    else return set;
    lexer.expect(Token.Semicolon, "';'");
  }
}

function parseInherit(parser: ParserState, set: Node): void {
  const { lexer, tree } = parser;
  let source: Node = 0;
  if (lexer.accept(Token.OpenParen)) {
    source = tree.node(Kind.InheritSource, lexer.start, 3, 0, parser.parseExpression(parser));
    lexer.expect(Token.CloseParen, "')'");
    link(parser, set, source);
  }
  while (startsName(lexer.token)) {
    const offset = lexer.start;
    const name = parseName(parser);
    if (name < 0) throw lexer.error("dynamic attributes not allowed in inherit", offset);
    const earlier = findBinding(parser, set, name);
    if (earlier !== 0) throw duplicateError(parser, [name], offset, earlier);
    const value = source || tree.node(Kind.FreeVariable, offset, 3, name);
    link(parser, set, tree.node(source ? Kind.InheritedFrom : Kind.Inherited, offset, 3, name, value));
  }
}

function parseAssignment(parser: ParserState, outermost: Node): void {
  const { lexer, tree, pending } = parser;
  const offset = lexer.start;
  const mark = parser.pendingSize;
  do {
    if (lexer.token === Token.OpenBracket) {
      const index = parseIndex(parser);
      const digits = lexer.text(tree.words[index + Common.Offset], tree.words[index + Span.End]);
      throw lexer.error(`index '${BigInt(digits)}' not allowed here`, tree.words[index + Common.Offset]);
    }
    parser.push(parseName(parser));
  } while (lexer.accept(Token.Dot));
  lexer.expect(Token.Assign, "'.' or '='");
  const value = parser.parseExpression(parser);
  if (lexer.token !== Token.Semicolon) throw lexer.unexpected("';'");

  let set = outermost;
  const last = parser.pendingSize - 1;
  for (let i = mark; i < last; i++) {
    const earlier = pending[i] < 0 ? 0 : findBinding(parser, set, pending[i]);
    const nested = earlier === 0 ? tree.node(Kind.Set, offset, 4) : nestedSet(parser, earlier);
    if (nested === 0) throw duplicateError(parser, pending.slice(mark, i + 1), offset, earlier);
    if (earlier === 0) link(parser, set, assignment(parser, offset, pending[i], nested));
    set = nested;
  }
  parser.pendingSize = last;
  addOrMerge(parser, set, assignment(parser, offset, pending[last], value), mark);
  parser.pendingSize = mark;
}

function assignment({ tree }: ParserState, offset: number, key: number, value: Node): Node {
  if (key < 0) return tree.node(Kind.DynamicAssignment, offset, 3, -key, value);
  // A function is known by the name that it is bound to, and so are the functions that it returns.
  const { words } = tree;
  for (let node = value; words[node] === Kind.Lambda; node = words[node + Lambda.Body]) words[node + Lambda.Name] = key;
  return tree.node(Kind.Assignment, offset, 3, key, value);
}

/** Two sets written under one name become one. The keys that lead to `set` are pending from `mark` on. */
function addOrMerge(parser: ParserState, set: Node, binding: Node, mark: number): void {
  const { words } = parser.tree;
  const earlier = isNamedBinding(words[binding]) ? findBinding(parser, set, words[binding + Binding.Name]) : 0;
  if (earlier === 0) {
    link(parser, set, binding);
    return;
  }
  parser.push(words[binding + Binding.Name]);
  const target = nestedSet(parser, earlier);
  const addition = nestedSet(parser, binding);
  if (target === 0 || addition === 0) {
    throw duplicateError(
      parser,
      parser.pending.slice(mark, parser.pendingSize),
      words[binding + Common.Offset],
      earlier,
    );
  }
  for (let moved = words[addition + SetOf.First]; moved !== 0; ) {
    const next = words[moved + Binding.Next];
    addOrMerge(parser, target, moved, mark);
    moved = next;
  }
  parser.pendingSize--;
}

function nestedSet({ tree: { words } }: ParserState, binding: Node): Node {
  const value = words[binding + Binding.Value];
  return words[binding] === Kind.Assignment && words[value] === Kind.Set ? value : 0;
}

function link(parser: ParserState, set: Node, binding: Node): void {
  const { words } = parser.tree;
  const last = words[set + SetOf.Last];
  words[last === 0 ? set + SetOf.First : last + Binding.Next] = binding;
  words[set + SetOf.Last] = binding;
  words[binding + Binding.Next] = 0;
  if (!isNamedBinding(words[binding])) return;
  const count = ++words[set + SetOf.NameCount];
  if (count > INDEXED_FROM) parser.bindingIndex.get(set)?.set(words[binding + Binding.Name], binding);
  else if (count === INDEXED_FROM) {
    const index = new Map<NameIndex, Node>();
    for (let each = words[set + SetOf.First]; each !== 0; each = words[each + Binding.Next]) {
      if (isNamedBinding(words[each])) index.set(words[each + Binding.Name], each);
    }
    parser.bindingIndex.set(set, index);
  }
}

function findBinding(parser: ParserState, set: Node, name: NameIndex): Node {
  const { words } = parser.tree;
  if (words[set + SetOf.NameCount] >= INDEXED_FROM) return parser.bindingIndex.get(set)?.get(name) ?? 0;
  let binding = words[set + SetOf.First];
  while (binding !== 0 && (words[binding + Binding.Name] !== name || !isNamedBinding(words[binding]))) {
    binding = words[binding + Binding.Next];
  }
  return binding;
}

function duplicateError({ lexer, tree, options }: ParserState, keys: number[], offset: number, earlier: Node): Error {
  const path = keys.map((key) => (key < 0 ? '"${...}"' : quoteName(tree.textOf(key)))).join(".");
  const place = options.showPosition(options.base + tree.words[earlier + Common.Offset]);
  return lexer.error(`attribute '${path}' already defined at ${place}`, offset);
}
