/** The `${name} = value;` bindings of a set, which are added once the rest of it is made. */

import { quoteName } from "../base/quote.ts";
import type { Position } from "../base/sources.ts";
import type { SymbolId } from "../base/symbols.ts";
import { located, NixError } from "../errors/error.ts";
import { showPosition } from "../errors/position.ts";
import { Binding, type Node } from "../syntax/tree.ts";
import { type Attrs, AttrsBuilder } from "../values/attrs.ts";
import { expectPlainString } from "../values/expect.ts";
import type { Env } from "../values/functions.ts";
import { update } from "../values/update.ts";
import { evaluate } from "./evaluate.ts";
import { delay, type Expr, exprOf } from "./expr.ts";
import type { Unit } from "./unit.ts";

interface DynamicBinding {
  readonly name: Expr;
  readonly value: Expr;
  readonly position: Position;
}

export class DynamicBindings {
  private readonly bindings: DynamicBinding[];

  constructor(
    private readonly unit: Unit,
    nodes: readonly Node[],
  ) {
    this.bindings = nodes.map((node) => ({
      name: exprOf(unit, unit.words[node + Binding.Name]),
      value: exprOf(unit, unit.words[node + Binding.Value]),
      position: unit.position(node),
    }));
  }

  /** A binding whose name is null is left out. */
  addTo(attrs: Attrs, env: Env): Attrs {
    const { ev } = this.unit;
    const { bindings } = this;
    let added: AttrsBuilder | null = null;
    let i = 0;
    try {
      for (; i < bindings.length; i++) {
        const name = evaluate(bindings[i].name, env);
        if (name === null) continue;
        const id = ev.symbols.intern(expectPlainString(ev, name));
        const earlier = attrs.positionOf(id) ?? added?.positionOf(id);
        if (earlier !== undefined) throw this.duplicate(id, earlier);
        added ??= new AttrsBuilder();
        added.add(id, delay(bindings[i].value, env), bindings[i].position);
      }
    } catch (error) {
      throw located(error, bindings[i].position);
    }
    return added === null ? attrs : update(attrs, added.finish());
  }

  private duplicate(id: SymbolId, earlier: Position): NixError {
    const { ev } = this.unit;
    return new NixError(
      `dynamic attribute '${quoteName(ev.symbols.name(id))}' already defined at ${showPosition(ev, earlier)}`,
    );
  }
}
