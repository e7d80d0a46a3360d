/**
 * What one evaluation of a target hands to the next: names, sources, and the prepared expressions of each file. They
 * follow from a file's bytes alone, and are used again only for the same bytes. No value is handed on, since a forced
 * thunk does not say which files went into it.
 *
 * An expression finds its evaluator through its unit, so of the evaluators that share a shelf one runs at a time, after
 * a `claim`. They must have the same settings.
 */
import type { Bytes } from "../base/bytes.ts";
import { SourceTable } from "../base/sources.ts";
import { type SymbolId, SymbolTable } from "../base/symbols.ts";
import type { Evaluator } from "../evaluator.ts";
import { defer, Thunk } from "../values/thunk.ts";
import type { Lazy } from "../values/value.ts";
import type { Expr } from "./expr.ts";
import type { Unit } from "./unit.ts";

type Globals = ReadonlyMap<SymbolId, Lazy>;

export class Shelf {
  readonly symbols = new SymbolTable();
  readonly sources = new SourceTable();
  /** The latest version of each file. */
  readonly units = new Map<Bytes, Unit>();
  /** A file's outermost expression, below which all that ran is prepared. */
  readonly roots = new WeakMap<Unit, Expr>();
  /** Expressions hold these in place of the globals that are an evaluator's own, such as `builtins`. */
  private readonly proxies = new Map<SymbolId, Thunk>();
  private readonly ownGlobals = new WeakMap<Evaluator, Globals>();
  private claimant: Evaluator | undefined;
  /** The most files that one evaluator has used. */
  private mostUsed = 0;

  /** Whether it holds far more than any evaluation needs, as after an input has moved to another store path. */
  get isCluttered(): boolean {
    return this.units.size > 2 * Math.max(this.mostUsed, this.claimant?.loader.units.size ?? 0);
  }

  /** The globals that a new evaluator's expressions are to be prepared with. */
  share(ev: Evaluator, own: Globals): Globals {
    this.ownGlobals.set(ev, own);
    for (const [name, value] of own) {
      if (value instanceof Thunk && !this.proxies.has(name))
        this.proxies.set(
          name,
          defer(() => null),
        );
    }
    return new Map([...own, ...this.proxies]);
  }

  /** Lets `ev` run, until another claims the shelf. Nothing on it keeps another evaluator alive after this. */
  claim(ev: Evaluator): void {
    if (this.claimant === ev) return;
    this.mostUsed = Math.max(this.mostUsed, this.claimant?.loader.units.size ?? 0);
    this.claimant = ev;
    for (const units of [this.units, ev.loader.units]) for (const unit of units.values()) unit.ev = ev;
    for (const [name, proxy] of this.proxies) {
      const own = this.ownGlobals.get(ev)?.get(name) as Lazy;
      Object.assign(
        proxy,
        defer(() => own),
      );
    }
  }
}
