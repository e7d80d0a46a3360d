/** Set expressions and `let`. */
import { located, NixError } from "../errors/error.ts";
import { showPosition } from "../errors/format.ts";
import type { Position } from "../syntax/sources.ts";
import { Binding, Kind, Let, type Node, ONLY_SLOT, SetOf } from "../syntax/tree.ts";
import { Attrs } from "../values/attrs.ts";
import { expectAttrs, expectPlainString, missingAttribute } from "../values/expect.ts";
import { Env } from "../values/functions.ts";
import { pick, pickInts, Shape, shapeOrder } from "../values/shape.ts";
import { Sym, type SymbolId } from "../values/symbols.ts";
import { force, type Step, Thunk } from "../values/thunk.ts";
import { update } from "../values/update.ts";
import type { Lazy, Value } from "../values/value.ts";
import { type Code, delayAll, type Site, site, siteInOpenScope, thunkSite } from "./site.ts";
import type { Unit } from "./unit.ts";

/** One name of `inherit (source) …`. Its input is the source, which all of the names share. */
class InheritStep implements Step<Lazy> {
  constructor(
    private readonly unit: Unit,
    private readonly binding: Node,
    readonly source: number,
  ) {}

  get position(): Position {
    return this.unit.position(this.binding);
  }

  run(source: Lazy): Value {
    const { ev, words } = this.unit;
    const id = this.unit.symbol(words[this.binding + Binding.Name]);
    const attrs = expectAttrs(ev, source);
    const value = attrs.get(id);
    if (value === undefined) throw missingAttribute(ev, attrs, ev.symbols.name(id));
    return force(value);
  }
}

const enum Origin {
  Inner,
  /** `inherit x`, which looks outside the scope that it is in. */
  Outer,
  Source,
}

/** The bindings of one set or `let`, in source order. */
class Bindings {
  readonly named: Node[];
  readonly dynamic: Node[] = [];
  readonly values: (Site | InheritStep)[];
  private readonly origins: Origin[];
  private readonly sources: Site[] = [];

  /** `siteFor` makes the site of an assigned value. */
  constructor(unit: Unit, set: Node, siteFor: (unit: Unit, node: Node, slot: number) => Site) {
    const { words } = unit;
    const count = words[set + SetOf.NameCount];
    this.named = new Array(count);
    this.values = new Array(count);
    this.origins = new Array(count);
    let slot = 0;
    for (let binding = words[set + SetOf.First]; binding !== 0; binding = words[binding + Binding.Next]) {
      const kind: Kind = words[binding];
      const value = words[binding + Binding.Value];
      if (kind === Kind.DynamicAssignment) this.dynamic.push(binding);
      else if (kind === Kind.InheritSource) this.sources.push(siteFor(unit, value, ONLY_SLOT));
      else {
        // The names of an `inherit (source)` come right after their source.
        if (kind === Kind.InheritedFrom) this.values[slot] = new InheritStep(unit, binding, this.sources.length - 1);
        else this.values[slot] = kind === Kind.Inherited ? site(unit, value) : siteFor(unit, value, slot);
        this.origins[slot] =
          kind === Kind.Assignment ? Origin.Inner : kind === Kind.Inherited ? Origin.Outer : Origin.Source;
        this.named[slot++] = binding;
      }
    }
  }

  get hasSources(): boolean {
    return this.sources.length > 0;
  }

  fill(slots: Lazy[], outer: Env, inner: Env): Lazy[] {
    const { values, origins } = this;
    const sources = this.hasSources ? delayAll(this.sources, inner) : slots;
    for (let i = 0; i < values.length; i++) {
      if (origins[i] === Origin.Source) slots[i] = new Thunk(values[i], sources[(values[i] as InheritStep).source]);
      else slots[i] = (values[i] as Site).delay(origins[i] === Origin.Inner ? inner : outer);
    }
    return slots;
  }

  /** A new scope that holds the bindings. */
  open(outer: Env): Env {
    const slots = new Array<Lazy>(this.values.length);
    const inner = new Env(outer, slots);
    this.fill(slots, outer, inner);
    return inner;
  }
}

export function compileLet(unit: Unit, node: Node): Code {
  const { words } = unit;
  const set = words[node + Let.Bindings];
  const body = site(unit, words[node + Let.Body]);
  if (words[set + SetOf.NameCount] !== 1) {
    const bindings = new Bindings(unit, set, siteInOpenScope);
    return (env) => body.evaluate(bindings.open(env));
  }
  const only = new Bindings(unit, set, (_, value) => siteInOpenScope(unit, value, ONLY_SLOT));
  const slots: Lazy[] = [null];
  return (env) => {
    const inner = new Env(env, null);
    inner.value = only.fill(slots, env, inner)[0];
    slots[0] = null;
    return body.evaluate(inner);
  };
}

export function compileSet(unit: Unit, node: Node): Code {
  const { words } = unit;
  const isRecursive = words[node + SetOf.IsRecursive] === 1;
  let bindings = new Bindings(unit, node, isRecursive ? siteInOpenScope : site);
  const ids = new Array<SymbolId>(bindings.named.length);
  const positions = new Array<Position>(ids.length);
  for (let i = 0; i < ids.length; i++) {
    ids[i] = unit.symbol(words[bindings.named[i] + Binding.Name]);
    positions[i] = unit.position(bindings.named[i]);
  }
  const order = shapeOrder(ids);
  const shape = new Shape(pickInts(ids, order), pickInts(positions, order));
  if (!isRecursive && !bindings.hasSources && bindings.dynamic.length === 0) {
    return plainSet(shape, pick(bindings.values as Site[], order));
  }
  const hasOverrides = isRecursive && ids.includes(Sym.__overrides);
  if (hasOverrides) bindings = new Bindings(unit, node, thunkSite);
  const addDynamic = bindings.dynamic.length === 0 ? null : compileDynamic(unit, bindings.dynamic);
  return (env) => {
    const inner = isRecursive ? bindings.open(env) : env;
    const slots = isRecursive ? (inner.value as Lazy[]) : bindings.fill(new Array(order.length), env, env);
    let attrs = new Attrs(shape, pick(slots, order));
    if (hasOverrides) attrs = applyOverrides(unit, attrs, ids, slots);
    return addDynamic === null ? attrs : addDynamic(attrs, inner);
  };
}

/** A function of its own, so that the closure keeps nothing else alive. */
function plainSet(shape: Shape, sites: readonly Site[]): Code {
  return (env) => new Attrs(shape, delayAll(sites, env));
}

/** The old `__overrides` replaces attributes of a `rec` set, for the set's own references too. */
function applyOverrides({ ev }: Unit, attrs: Attrs, ids: readonly SymbolId[], slots: Lazy[]): Attrs {
  const overrides = expectAttrs(ev, attrs.get(Sym.__overrides) as Lazy);
  ids.forEach((id, slot) => {
    const replacement = overrides.get(id);
    if (replacement !== undefined) slots[slot] = replacement;
  });
  return update(attrs, overrides);
}

function compileDynamic(unit: Unit, nodes: readonly Node[]): (attrs: Attrs, env: Env) => Attrs {
  const { ev, words } = unit;
  const bindings = nodes.map((binding) => ({
    name: site(unit, words[binding + Binding.Name]),
    value: site(unit, words[binding + Binding.Value]),
    position: unit.position(binding),
  }));
  return (attrs, env) => {
    let result = attrs;
    for (const { name, value, position } of bindings) {
      try {
        const text = name.evaluate(env);
        if (text === null) continue;
        const id = ev.symbols.intern(expectPlainString(ev, text));
        const earlier = result.positionOf(id);
        if (earlier !== undefined) {
          throw new NixError(`dynamic attribute '${text}' already defined at ${showPosition(ev, earlier)}`);
        }
        result = update(result, new Attrs(new Shape([id], [position]), [value.delay(env)]));
      } catch (error) {
        throw located(error, position);
      }
    }
    return result;
  };
}
