/** Function expressions and their set patterns. */

import type { Bytes } from "../base/bytes.ts";
import { quoteName } from "../base/quote.ts";
import type { Position } from "../base/sources.ts";
import type { SymbolId } from "../base/symbols.ts";
import { NixError, traced } from "../errors/error.ts";
import { Common, Formal as FormalField, Lambda as LambdaField, NO_NAME, type Node } from "../syntax/tree.ts";
import { type Attrs, AttrsBuilder } from "../values/attrs.ts";
import { expectAttrs } from "../values/expect.ts";
import { Env, type Formal, type Lambda, type Pattern } from "../values/functions.ts";
import type { Lazy } from "../values/value.ts";
import { capturesOf } from "./captures.ts";
import { delay, type Expr, exprInOpenScope, exprOf, type FunctionExpr, Op } from "./expr.ts";
import type { Unit } from "./unit.ts";

export const createLambda = (unit: Unit, node: Node): Lambda => new SourceLambda(unit, node);

class SourceLambda implements Lambda {
  readonly pattern: Pattern | null;
  readonly body: Expr;
  readonly inner: Lambda | null;

  constructor(
    readonly unit: Unit,
    readonly node: Node,
  ) {
    this.pattern = unit.words[node + LambdaField.Count] < 0 ? null : new SourcePattern(this);
    this.body = exprOf(unit, unit.words[node + LambdaField.Body]);
    const { op, a: inner } = this.body as FunctionExpr;
    this.inner = op === Op.Function ? inner : null;
  }

  get position(): Position {
    return this.unit.position(this.node);
  }

  get name(): Bytes | null {
    return this.nameIn(LambdaField.Name);
  }

  get parameter(): Bytes | null {
    return this.nameIn(LambdaField.Parameter);
  }

  text(): Bytes {
    const { source, words } = this.unit;
    return source.slice(words[this.node + Common.Offset], words[this.node + LambdaField.End]);
  }

  captures(env: Env): [name: Bytes, value: Lazy][] {
    return capturesOf(this.unit, this.node, env);
  }

  private nameIn(field: LambdaField): Bytes | null {
    const name = this.unit.words[this.node + field];
    return name === NO_NAME ? null : this.unit.name(name);
  }
}

class SourcePattern implements Pattern {
  readonly hasEllipsis: boolean;
  private readonly ids: SymbolId[];
  /** Filled as they are needed. */
  private readonly defaults: (Expr | undefined)[];
  private readonly slotCount: number;
  private description: Attrs | null = null;

  constructor(private readonly lambda: SourceLambda) {
    const { unit, node } = lambda;
    const count = unit.words[node + LambdaField.Count];
    this.hasEllipsis = unit.words[node + LambdaField.HasEllipsis] === 1;
    this.ids = new Array(count);
    for (let i = 0; i < count; i++) this.ids[i] = unit.symbol(this.field(i, FormalField.Name));
    this.defaults = new Array(count);
    this.slotCount = count + (unit.words[node + LambdaField.Parameter] === NO_NAME ? 0 : 1);
  }

  get formals(): Formal[] {
    const { source } = this.lambda.unit;
    return this.ids.map((id, i) => {
      const hasDefault = this.field(i, FormalField.Default) !== 0;
      const defaultText = (): Bytes | null =>
        hasDefault
          ? source.slice(this.field(i, FormalField.DefaultStart), this.field(i, FormalField.DefaultEnd))
          : null;
      return { id, position: source.base + this.field(i, FormalField.Offset), hasDefault, defaultText };
    });
  }

  describe(): Attrs {
    if (this.description === null) {
      const builder = new AttrsBuilder();
      const { base } = this.lambda.unit.source;
      for (let i = 0; i < this.ids.length; i++) {
        builder.add(this.ids[i], this.field(i, FormalField.Default) !== 0, base + this.field(i, FormalField.Offset));
      }
      this.description = builder.finish();
    }
    return this.description.copy();
  }

  bind(outer: Env, argument: Lazy, caller: Position): Env {
    try {
      const { ids } = this;
      const attrs = expectAttrs(this.lambda.unit.ev, argument);
      const slots = new Array<Lazy>(this.slotCount);
      const env = new Env(outer, slots);
      let given = 0;
      for (let i = 0; i < ids.length; i++) {
        const value = attrs.get(ids[i]);
        if (value !== undefined) given++;
        slots[i] = value === undefined ? delay(this.defaultOf(i), env) : value;
      }
      if (this.slotCount > ids.length) slots[ids.length] = argument;
      if (!this.hasEllipsis && given !== attrs.size) throw this.unexpectedArgument(attrs);
      return env;
    } catch (error) {
      throw traced(error, "from call site", caller);
    }
  }

  private field(formal: number, field: FormalField): number {
    return this.lambda.unit.words[this.lambda.node + LambdaField.Formals + formal * FormalField.Size + field];
  }

  private defaultOf(formal: number): Expr {
    const known = this.defaults[formal];
    if (known !== undefined) return known;
    const node = this.field(formal, FormalField.Default);
    if (node === 0) throw this.mismatch("without required", this.ids[formal]);
    this.defaults[formal] = exprInOpenScope(this.lambda.unit, node, formal);
    return this.defaults[formal];
  }

  private mismatch(how: string, id: SymbolId): NixError {
    const { name, position, unit } = this.lambda;
    return new NixError(
      `function '${name ?? "anonymous lambda"}' called ${how} argument '${quoteName(unit.ev.symbols.name(id))}'`,
      position,
    );
  }

  private unexpectedArgument(attrs: Attrs): NixError {
    const { symbols } = this.lambda.unit.ev;
    const id = attrs.shape.ids.find((given) => !this.ids.includes(given)) as SymbolId;
    const error = this.mismatch("with unexpected", id);
    error.misspelling = { name: symbols.name(id), candidates: () => this.ids.map((formal) => symbols.name(formal)) };
    return error;
  }
}
