// What my files set in a module system. It starts from my modules and follows the names that they write, through
// submodules and into sets, so it never walks the options that I left alone.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import type { Position } from "../../../evaluator/base/sources.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import { attrStep, type Step } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { tryForce } from "../values/read.ts";
import { active, type Definition, opened, tellingPosition } from "./definitions.ts";
import type { Module } from "./modules.ts";
import { originOf } from "./origins.ts";
import { isWholeValue, setAt } from "./read.ts";
import { retirementOf } from "./retired.ts";
import { type Group, type ModuleSystem, type Place, withoutRank } from "./system.ts";
import { structureOf } from "./types.ts";

/** A specialisation has every module of its system once more. What I set there is only what it adds. */
function notInherited(ev: Evaluator, group: Group, { root, libFolder }: ModuleSystem): readonly Definition[] {
  if (group.modules().length <= root.modules().length) return group.candidates();
  // The sets that a helper in `lib` makes all have the same position, so those are known only by being the same.
  const identityOf = ({ content }: Module): Position | Attrs =>
    (content.size > 0 && tellingPosition(ev, content, content.names(ev.symbols)[0], libFolder)) || content;
  const [own, inherited] = [group.modules().map(identityOf), new Set(root.modules().map(identityOf))];
  const [owned, written] = [new Set(own), [...inherited].filter((each) => typeof each === "number")];
  const isExtension = written.length > 0 && written.every((each) => owned.has(each));
  return group.candidates().filter((_, at) => !(isExtension && inherited.has(own[at])));
}

/** A place under `config` that my files may say something about. */
export class MyPlace {
  /** Undefined inside a value whose type has no parts. */
  readonly place: Place | undefined;

  constructor(
    private readonly scope: Scope,
    readonly system: ModuleSystem,
    readonly path: readonly Step[],
    /** Mine, and those that have no position yet to tell by. Their conditions are not evaluated. */
    private readonly candidates: () => readonly Definition[],
    private readonly parent?: MyPlace,
  ) {
    const place = system.follow(path);
    this.place = place.path.length === path.length ? place : undefined;
  }

  /** Mine here whose conditions hold, whether they win or not. */
  readonly definitions = once((): Definition[] =>
    active(this.scope.evaluator, this.candidates()).filter((each) => originOf(this.scope, each).isMine),
  );

  /** Whether I define anything here or below. No submodule is evaluated for it. */
  readonly isSet = once((): boolean =>
    this.place?.kind === "group"
      ? [...this.written().keys()].some((name) => this.child(name) !== undefined)
      : this.definitions().length > 0,
  );

  /** Whether definitions of a higher priority put all of mine out of effect. */
  readonly isOverridden = once((): boolean => {
    const outcome = this.place?.kind === "setting" ? this.place.outcome() : undefined;
    const isMine = (definition: Definition): boolean => originOf(this.scope, definition).isMine;
    return outcome !== undefined && !outcome.winners.some(isMine) && outcome.losers.some(isMine);
  });

  /** For a removed or renamed option, which must not be read. */
  get isRetired(): boolean {
    const { place } = this;
    const option = place?.kind === "setting" && !place.isPart ? place.option : undefined;
    return option !== undefined && retirementOf(this.scope.evaluator, option) !== undefined;
  }

  private readonly kept = new Map<Bytes, MyPlace>();

  child(name: Bytes): MyPlace | undefined {
    const candidates = this.written().get(name);
    if (candidates === undefined) return undefined;
    const child =
      this.kept.get(name) ??
      new MyPlace(this.scope, this.system, [...this.path, attrStep(name)], () => candidates, this);
    this.kept.set(name, child);
    return child.isSet() ? child : undefined;
  }

  /** In Nix's order. */
  children(): [Bytes, MyPlace][] {
    return [...this.written().keys()].sort().flatMap((name): [Bytes, MyPlace][] => {
      const child = this.child(name);
      return child === undefined ? [] : [[name, child]];
    });
  }

  private isMineAt(position: Position): boolean {
    const file = this.scope.evaluator.sources.fileAt(position);
    return file !== null && this.scope.opened.isMine(file.name);
  }

  /** By name, what my sets here hold. */
  private readonly written = once((): Map<Bytes, Definition[]> => {
    const ev = this.scope.evaluator;
    const { sets, isTyped } = this.sets();
    const byName = new Map<Bytes, Definition[]>();
    for (const definition of sets) {
      const set = tryForce(definition.value);
      if (!(set instanceof Attrs)) continue;
      const wasMine = this.isMineAt(definition.position);
      for (const [name, value] of set.entries(ev.symbols)) {
        const own = tellingPosition(ev, set, name, this.system.libFolder);
        const isOwn = own !== undefined && this.isMineAt(own);
        // What I hand to an option is mine wherever it was written, as long as the type takes it apart.
        if (name === "_module" || !(isOwn || (isTyped && (wasMine || own === undefined)))) continue;
        const narrowed = { ...definition, value, position: isOwn ? own : definition.position };
        byName.set(name, [...(byName.get(name) ?? []), narrowed]);
      }
    }
    return byName;
  });

  /** The definitions whose names lead further, and whether the module system itself goes by those names. */
  private sets(): { sets: Definition[]; isTyped: boolean } {
    const { place, scope } = this;
    const ev = scope.evaluator;
    if (place?.kind === "group") return { sets: opened(ev, this.candidates()), isTyped: true };
    if (this.isRetired || this.isOverridden()) return { sets: [], isTyped: false };
    const group = place && this.system.groupAt(place);
    if (group !== undefined && setAt(ev, group.options, "_module") !== undefined) {
      return { sets: opened(ev, this.inModules(notInherited(ev, group, this.system))), isTyped: true };
    }
    const own = opened(ev, this.definitions());
    const kind = place === undefined ? "opaque" : structureOf(ev, place.type, () => own).kind;
    const sets = own.filter((definition) => this.hasParts(definition)).map(withoutRank);
    return { sets, isTyped: kind !== "opaque" };
  }

  /** A module that is a plain set is judged by its names, later. */
  inModules(configs: readonly Definition[]): Definition[] {
    return configs.filter(({ position }) => position === 0 || this.isMineAt(position));
  }

  private hasParts({ value }: Definition): boolean {
    const set = tryForce(value);
    if (!(set instanceof Attrs) || isWholeValue(this.scope.evaluator, set)) return false;
    // A set may hold itself.
    for (let above = this.parent; above !== undefined && above.place?.kind !== "group"; above = above.parent) {
      if (above.definitions().some((each) => peek(each.value) === set)) return false;
    }
    return true;
  }
}

const tops = new WeakMap<ModuleSystem, MyPlace>();

/** The place at `path` under a system's `config`, if my files define anything at or below it. */
export function myPlaceAt(scope: Scope, system: ModuleSystem, path: readonly Step[]): MyPlace | undefined {
  const configs = (): Definition[] => top.inModules(system.root.candidates());
  const top: MyPlace = tops.get(system) ?? new MyPlace(scope, system, [], once(configs));
  tops.set(system, top);
  if (path.length === 0) return top.isSet() ? top : undefined;
  return path.reduce(
    (place: MyPlace | undefined, step) => (step.kind === "attr" ? place?.child(step.name) : undefined),
    top,
  );
}
