/**
 * A site is one expression of a unit. It is turned into a closure when it first runs, since most of nixpkgs never does,
 * and it is the step of every thunk made for it. Variables, constants and functions need neither closure nor thunk.
 */
import type { Position } from "../syntax/sources.ts";
import { Kind, type Node, ONLY_SLOT, Variable } from "../syntax/tree.ts";
import { Closure, type Env, type Lambda } from "../values/functions.ts";
import type { Items } from "../values/lists.ts";
import { force, type Step, Thunk } from "../values/thunk.ts";
import type { Lazy, Value } from "../values/value.ts";
import { compile } from "./compile.ts";
import { compileLambda } from "./lambdas.ts";
import { literalValue } from "./literals.ts";
import type { Unit } from "./unit.ts";

export type Code = (env: Env) => Value;

/** From 0 up, a site's mode is the depth of its variable. */
const enum Mode {
  General = -1,
  Constant = -2,
  Function = -3,
}

export class Site implements Step<Env> {
  run: Code = compileAndRun;

  constructor(
    readonly unit: Unit,
    readonly node: Node,
    private readonly mode: number,
    /** The variable's slot, the constant, or the `Lambda`. */
    private readonly operand: unknown,
  ) {}

  get position(): Position {
    return this.unit.position(this.node);
  }

  get constant(): Lazy | undefined {
    return this.mode === Mode.Constant ? (this.operand as Lazy) : undefined;
  }

  get lambda(): Lambda | null {
    return this.mode === Mode.Function ? (this.operand as Lambda) : null;
  }

  evaluate(env: Env): Value {
    return this.mode === Mode.General ? this.run(env) : force(this.delay(env));
  }

  delay(env: Env): Lazy {
    const mode = this.mode;
    if (mode >= 0) {
      let scope = env;
      for (let depth = mode; depth > 0; depth--) scope = scope.up;
      const slot = this.operand as number;
      return slot === ONLY_SLOT ? scope.value : (scope.value as Items)[slot];
    }
    if (mode === Mode.General) return new Thunk(this, env);
    return mode === Mode.Constant ? (this.operand as Lazy) : new Closure(this.operand as Lambda, env);
  }
}

function compileAndRun(this: Site, env: Env): Value {
  this.run = compile(this.unit, this.node);
  return this.run(env);
}

export function site(unit: Unit, node: Node): Site {
  const { words } = unit;
  const kind: Kind = words[node];
  if (kind === Kind.Variable) return new Site(unit, node, words[node + Variable.Depth], words[node + Variable.Slot]);
  if (kind === Kind.Lambda) return new Site(unit, node, Mode.Function, compileLambda(unit, node));
  const constant = kind === Kind.FreeVariable ? unit.global(node) : literalValue(unit, node);
  return constant === undefined ? thunkSite(unit, node) : new Site(unit, node, Mode.Constant, constant);
}

/** A site that is always delayed by a thunk. */
export const thunkSite = (unit: Unit, node: Node): Site => new Site(unit, node, Mode.General, null);

/** For a value in a scope that is filled slot by slot: a variable whose slot is still empty needs a thunk after all. */
export function siteInOpenScope(unit: Unit, node: Node, ownSlot: number): Site {
  const { words } = unit;
  const isSibling = words[node] === Kind.Variable && words[node + Variable.Depth] === 0;
  return isSibling && words[node + Variable.Slot] >= ownSlot ? thunkSite(unit, node) : site(unit, node);
}

/** The sites of the nodes that follow a count. */
export function sitesAfter(unit: Unit, countAt: number): Site[] {
  const sites = new Array<Site>(unit.words[countAt]);
  for (let i = 0; i < sites.length; i++) sites[i] = site(unit, unit.words[countAt + 1 + i]);
  return sites;
}

export function delayAll(sites: readonly Site[], env: Env): Lazy[] {
  const values = new Array<Lazy>(sites.length);
  for (let i = 0; i < sites.length; i++) values[i] = sites[i].delay(env);
  return values;
}
