// One evaluation of modules, asked who defines a setting. It starts from what the option reports, which the real
// evaluation has worked out already, and runs again only the modules that are named there.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Position } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import type { Scope } from "../../target/scope.ts";
import { DEFAULT_PRIORITY, type Definition, decide, narrow, opened, reconcile } from "../modules/definitions.ts";
import { definitionIn, type Module } from "../modules/modules.ts";
import { hasAttribute, isOption, lazyAttribute, numberAttribute, setAt } from "../modules/read.ts";
import type { Group } from "../modules/system.ts";
import { type Change, type Path, type Reading, spyOn } from "./spy.ts";
import { ANYTHING, holds, type Wanted } from "./wanted.ts";

/** A file that gives a setting what is wanted. */
export interface Definer {
  /** As much of the setting's path as the file spells out. */
  readonly path: Path;
  readonly definition: Definition;
  readonly wanted: Wanted;
  /** It is the `default` of the option's declaration. */
  readonly isDefault: boolean;
}

/** What a module gave when it ran again. */
export interface Run {
  readonly definitions: readonly Definition[];
  readonly readings: readonly Reading[];
}

export class Evaluation {
  private readonly ev: Evaluator;

  constructor(
    private readonly scope: Scope,
    private readonly group: Group,
    private readonly config: Value,
    private readonly libFolder: Bytes,
  ) {
    this.ev = scope.evaluator;
  }

  /** The option at or above a setting, and how many of the names lead to it. */
  optionAlong(path: Path): { option: Attrs; length: number } | undefined {
    let set: Attrs | undefined = this.group.options;
    for (let length = 1; length <= path.length && set !== undefined; length++) {
      set = setAt(this.ev, set, path[length - 1]);
      if (set !== undefined && isOption(this.ev, set)) return { option: set, length };
    }
    return undefined;
  }

  isAtDefault(option: Attrs): boolean {
    return numberAttribute(this.ev, option, "highestPrio") === DEFAULT_PRIORITY;
  }

  /** Where a submodule derives the setting, these are the files that make the entry around it. */
  definers(path: Path, wanted: Wanted): Definer[] {
    const { ev } = this;
    const along = this.optionAlong(path);
    if (along === undefined) return [];
    const levels = [reconcile(ev, along.option, { winners: [], losers: [] })?.winners ?? []];
    for (const name of path.slice(along.length)) {
      const unranked = levels[0].map(({ file, value, position }) => ({ file, value, position }));
      levels.unshift(decide(ev, this.step(unranked, name, true)).winners);
    }
    const isDefault = this.isAtDefault(along.option) && hasAttribute(ev, along.option, "default");
    const nearest = (sought: Wanted, candidates: readonly (readonly Definition[])[]): Definer[] | undefined => {
      for (const [up, definitions] of candidates.entries()) {
        const found = definitions.filter(({ value }) => holds(ev, value, sought.is));
        const spelled = path.slice(0, path.length - up);
        if (found.length > 0)
          return found.map((definition) => ({ path: spelled, definition, wanted: sought, isDefault }));
      }
      return undefined;
    };
    // An option's `apply` may make something else of its one definition.
    return (
      nearest(wanted, levels) ?? nearest(ANYTHING, levels.at(-1)?.length === 1 ? levels : levels.slice(0, -1)) ?? []
    );
  }

  modulesOf({ definition }: Definer): readonly Module[] {
    return this.group.modules().filter(({ file }) => file === definition.file);
  }

  /** Runs a module with some settings changed, as far as is needed to see whether it still gives what is wanted. */
  run(module: Module, { path, wanted, isDefault }: Definer, changes: readonly Change[] = []): Run {
    const { ev } = this;
    const readings: Reading[] = [];
    const content = attempt(() => module.again(spyOn(ev, this.config, changes, readings)));
    if (!(content instanceof Attrs)) return { definitions: [], readings };
    const length = this.optionAlong(path)?.length ?? path.length;
    const step = (definitions: readonly Definition[], name: Bytes): Definition[] => this.step(definitions, name, false);
    const declared = { file: module.file, position: 0, value: lazyAttribute(ev, content, "options") };
    const given = path.slice(0, length).reduce(step, [definitionIn(ev, { ...module, content })]);
    const fallback = isDefault ? [...path.slice(0, length), "default"].reduce(step, [declared]) : [];
    const found = path
      .slice(length)
      .reduce((above, name) => opened(ev, this.step(above, name, true)), opened(ev, [...given, ...fallback]));
    return { definitions: found.filter(({ value }) => holds(ev, value, wanted.isLike)), readings };
  }

  /**
   * A set from elsewhere, as in `kernelPackages = pkgs.linuxPackages`, leaves the definition where it is. Above the
   * option such a set is a helper's part of the module, and its line says more, unless the module is mine.
   */
  private step(definitions: readonly Definition[], name: Bytes, isInOption: boolean): Definition[] {
    const { sources } = this.ev;
    const moves = (from: Position, to: Position): boolean => {
      const [old, next] = [sources.fileAt(from), sources.fileAt(to)];
      if (old === null || next === null || old === next || this.scope.opened.isMine(next.name)) return true;
      return !isInOption && !this.scope.opened.isMine(old.name);
    };
    return definitions.flatMap((outer) =>
      narrow(this.ev, [outer], name, this.libFolder).map((inner) =>
        moves(outer.position, inner.position) ? inner : { ...inner, position: outer.position },
      ),
    );
  }
}
