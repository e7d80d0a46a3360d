import { NestedTooDeeply } from "../errors/error.ts";
import { Lexer, PADDING } from "./lexer.ts";
import { parseExpression } from "./parse-expressions.ts";
import { type ParseOptions, ParserState } from "./parser-state.ts";
import { resolveScopes } from "./scopes.ts";
import { Token } from "./tokens.ts";
import type { Tree } from "./tree.ts";
import { TreeWriter } from "./tree-writer.ts";

// Working space that every parse overwrites. Most files fit, and are parsed without allocating a buffer but their tree.
const scratchBytes = Buffer.allocUnsafeSlow(1 << 16);
const scratchWords = new Int32Array(1 << 15);
const scratchTable = new Int32Array(1 << 10);

/** Answers any bytes with a tree whose variables are resolved, or with a positioned `ParseError`. */
export function parse(source: Uint8Array, options: ParseOptions): Tree {
  const { length } = source;
  const padded = length + PADDING <= scratchBytes.length ? scratchBytes : Buffer.allocUnsafeSlow(length + PADDING);
  padded.set(source);
  for (let i = 0; i < PADDING; i++) padded[length + i] = 0;
  const lexer = new Lexer(padded, length, options.base);
  const tree = new TreeWriter(padded, scratchWords, scratchTable);
  try {
    lexer.next();
    const root = parseExpression(new ParserState(lexer, tree, options, parseExpression));
    if (lexer.token !== Token.End) throw lexer.unexpected("end of file");
    return tree.finish(root, resolveScopes(tree.words, root, tree.nameCount), length);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new NestedTooDeeply("expression is nested too deeply", options.base + lexer.start);
  }
}
