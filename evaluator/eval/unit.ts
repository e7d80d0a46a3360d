import type { Bytes } from "../base/bytes.ts";
import type { Position, SourceFile } from "../base/sources.ts";
import type { SymbolId } from "../base/symbols.ts";
import { ParseError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Common, Header, type NameIndex, type Node, Span, type Tree, Variable } from "../syntax/tree.ts";
import type { Attrs } from "../values/attrs.ts";
import type { Lazy } from "../values/value.ts";

/** A parsed file as one evaluator sees it: with its names interned, and its free variables given a meaning. */
export class Unit {
  private readonly symbols: (SymbolId | undefined)[];
  /** By the evaluator's observer. */
  readonly isWatched: boolean;
  readonly stops: ReadonlySet<Node> | undefined;

  constructor(
    /** A shelf hands the unit on to the next evaluator. */
    public ev: Evaluator,
    readonly source: SourceFile,
    readonly words: Tree,
    /** What relative paths start from. */
    readonly folder: Bytes,
    /** Names that come before the globals, as `scopedImport` gives them. */
    readonly scope: Attrs | null,
  ) {
    this.symbols = new Array(words[words[Header.Names]]);
    this.isWatched = ev.observer?.watches(source) === true;
    this.stops = this.isWatched ? ev.observer?.stopsIn?.(this) : undefined;
  }

  get root(): Node {
    return this.words[Header.Root];
  }

  position(node: Node): Position {
    return this.source.base + this.words[node + Common.Offset];
  }

  /** The source of a `Span` node. */
  text(node: Node): Bytes {
    return this.source.slice(this.words[node + Common.Offset], this.words[node + Span.End]);
  }

  name(name: NameIndex): Bytes {
    return this.ev.symbols.name(this.symbol(name));
  }

  symbol(name: NameIndex): SymbolId {
    this.symbols[name] ??= this.intern(name);
    return this.symbols[name];
  }

  private intern(name: NameIndex): SymbolId {
    const { words, source, ev } = this;
    const span = words[Header.Names] + 1 + name * 2;
    if (words[span] >= 0) return ev.symbols.internBytes(source.bytes, words[span], words[span + 1]);
    return ev.symbols.intern(Buffer.from(words.subarray(-words[span], -words[span + 1])).toString("latin1"));
  }

  /** The meaning of a free variable, unless that is up to a `with`. */
  global(variable: Node): Lazy | undefined {
    const id = this.symbol(this.words[variable + Variable.Name]);
    const scoped = this.scope?.get(id);
    return scoped === undefined ? this.ev.globals.get(id) : scoped;
  }

  /** Nix reports an undefined variable even in code that never runs. */
  checkVariables(): void {
    const { words } = this;
    const list = words[Header.FreeVariables];
    let first: Node = 0;
    for (let i = 1; i <= words[list]; i++) {
      const variable = words[list + i];
      if (this.global(variable) === undefined && (first === 0 || variable < first)) first = variable;
    }
    if (first !== 0) throw this.undefinedVariable(first);
  }

  undefinedVariable(variable: Node): ParseError {
    return new ParseError(
      `undefined variable '${this.name(this.words[variable + Variable.Name])}'`,
      this.position(variable),
    );
  }
}
