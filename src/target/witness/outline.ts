// What a file sets, going by its text alone. It needs no evaluation, so it still answers where a configuration fails.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { parent } from "../../../evaluator/base/paths.ts";
import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { pathLiteral } from "../../../evaluator/eval/literals.ts";
import { Unit } from "../../../evaluator/eval/unit.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { parse } from "../../../evaluator/syntax/parse.ts";
import {
  Common,
  Kind,
  Lambda,
  Let,
  type Node,
  Select,
  Sequence,
  Variable,
  With,
} from "../../../evaluator/syntax/tree.ts";
import { childrenOf } from "../../../evaluator/syntax/walk.ts";
import { bindingsIn } from "./bindings.ts";

/** Null stands for a name that is computed. */
export type Path = readonly (Bytes | null)[];

interface Context {
  /** The names of the bindings around a node. */
  readonly path: Path;
  /** Where in `path` a module may start: at the top, below `config`, in a list, in a function or its argument. */
  readonly starts: readonly number[];
  /** `path` as it was at the outermost list. What is set inside an item is no part of an option's name. */
  readonly listed?: Path;
  /** The `let` variable that the node is a part of. */
  readonly local?: Bytes;
  readonly isDeclaration?: boolean;
  /** What is bound in an overlay is a package, and no option. */
  readonly isInOverlay?: boolean;
}

export interface Entry extends Context {
  readonly at: Location;
  readonly value: Node;
  /** Its value is no set expression. */
  readonly isLeaf: boolean;
}

const LISTS_OF_MODULES = ["imports", "modules", "sharedModules"];
const TOP: Context = { path: [], starts: [0] };
const MAX_ALIASES = 3;

export const spellPath = (path: Path): Bytes => path.map((name) => name ?? "<name>").join(".");

/** Whether the names before `length` lead to a whole configuration inside another. */
export const opensConfiguration = (path: Path, length: number): boolean =>
  (path[length - 3] === "home-manager" && path[length - 2] === "users") ||
  (path[length - 3] === "specialisation" && path[length - 1] === "configuration") ||
  (path[length - 3] === "containers" && path[length - 1] === "config");

function below(context: Context, name: Bytes | null): Context {
  const path = [...context.path, name];
  const isStart = name === "config" || name === "options" || opensConfiguration(path, path.length);
  const isDeclaration = context.isDeclaration || (name === "options" && context.starts.includes(context.path.length));
  return { ...context, path, starts: isStart ? [...context.starts, path.length] : context.starts, isDeclaration };
}

function within(context: Context, kind: Kind): Context {
  const { path, starts, listed } = context;
  if (kind === Kind.List && LISTS_OF_MODULES.includes(path.at(-1) ?? "")) return TOP;
  if (kind !== Kind.List && kind !== Kind.Call && kind !== Kind.Lambda) return context;
  return {
    ...context,
    starts: starts.includes(path.length) ? starts : [...starts, path.length],
    listed: listed ?? (kind === Kind.List && path.length > 0 ? path : undefined),
  };
}

export class Outline {
  readonly entries: Entry[] = [];
  private readonly contexts = new Map<Node, Context>();

  private constructor(private readonly unit: Unit) {
    const { words } = unit;
    this.contexts.set(unit.root, TOP);
    for (const [node, context] of this.contexts) {
      const kind: Kind = words[node];
      if (kind === Kind.Set) this.addSet(node, context);
      else if (kind === Kind.Let) this.addLet(node, context);
      else if (kind < Kind.Assignment) {
        const inner = this.isOverlay(node) ? { ...TOP, isInOverlay: true } : within(context, kind);
        for (const [child] of childrenOf(words, node)) if (child !== 0) this.contexts.set(child, inner);
      }
    }
  }

  /** Undefined if the file does not parse. */
  static of(ev: Evaluator, source: SourceFile): Outline | undefined {
    const tree = attempt(() => parse(source.bytes, { base: source.base, allowPipes: true, showPosition: () => "" }));
    const folder = source.isFile ? parent(source.name) : ev.host.workingFolder();
    return tree instanceof NixError ? undefined : new Outline(new Unit(ev, source, tree, folder, null));
  }

  /** The settings that an expression is a part of. For one in a `let`, those that use its variable, and where. */
  settingsOf(node: Node, aliases = 0): { name: Bytes; at: Location }[] {
    const { path = [], listed = path, local, isInOverlay } = this.contexts.get(node) ?? {};
    if (isInOverlay) return [];
    if (local === undefined) {
      const name = spellPath(listed[0] === "config" ? listed.slice(1) : listed);
      return name === "" ? [] : [{ name, at: this.locate(node) }];
    }
    const uses = aliases < MAX_ALIASES ? this.nodesOf(Kind.Variable).filter((use) => this.nameOf(use) === local) : [];
    return uses.flatMap((use) => this.settingsOf(use, aliases + 1));
  }

  /** Where the item of a list is written, counted from 1, if the list is written out. */
  itemOf({ value }: Entry, index: number): Location | undefined {
    const { words } = this.unit;
    let list = value;
    while (words[list] === Kind.With) list = words[list + With.Body];
    const isWritten = words[list] === Kind.List && index <= words[list + Sequence.Count];
    return isWritten ? this.locate(words[list + Sequence.Count + index]) : undefined;
  }

  /** The path literals, as absolute paths. */
  paths(): { path: Bytes; at: Location }[] {
    return this.nodesOf(Kind.Path).flatMap((node) => {
      const path = attempt(() => pathLiteral(this.unit, node));
      return path instanceof NixError ? [] : [{ path, at: this.locate(node) }];
    });
  }

  /** Each `config.a.b`. `isOwn` marks the one that the module calls `cfg`. */
  reads(): { path: Path; isOwn: boolean }[] {
    const { words } = this.unit;
    return this.nodesOf(Kind.Select).flatMap((node) => {
      const subject = words[node + Select.Subject];
      if (words[subject] !== Kind.Variable || this.nameOf(subject) !== "config") return [];
      const keys = [...words.subarray(node + Select.Keys, node + Select.Keys + words[node + Select.Count])];
      const path = keys.map((key) => (key < 0 ? null : this.unit.name(key)));
      return [{ path, isOwn: this.contexts.get(node)?.local === "cfg" }];
    });
  }

  private isOverlay(node: Node): boolean {
    const { words } = this.unit;
    const isPlainFunction = words[node] === Kind.Lambda && words[node + Lambda.Count] < 0;
    return isPlainFunction && /^_?(prev|super)$/.test(this.unit.name(words[node + Lambda.Parameter]));
  }

  private nodesOf(kind: Kind): Node[] {
    return [...this.contexts.keys()].filter((node) => this.unit.words[node] === kind);
  }

  private nameOf(variable: Node): Bytes {
    return this.unit.name(this.unit.words[variable + Variable.Name]);
  }

  private locate(node: Node): Location {
    return this.unit.source.locate(this.unit.words[node + Common.Offset]);
  }

  private addSet(set: Node, outer: Context): void {
    const { words } = this.unit;
    for (const { binding, name, value } of bindingsIn(this.unit, set)) {
      const isSource = words[binding] === Kind.InheritSource;
      const context = isSource ? outer : below(outer, name);
      this.contexts.set(value, context);
      if (isSource) continue;
      this.entries.push({ ...context, at: this.locate(binding), value, isLeaf: words[value] !== Kind.Set });
    }
  }

  private addLet(node: Node, context: Context): void {
    const { words } = this.unit;
    for (const { name, value } of bindingsIn(this.unit, words[node + Let.Bindings])) {
      this.contexts.set(value, { ...TOP, local: name ?? undefined, isInOverlay: context.isInOverlay });
    }
    this.contexts.set(words[node + Let.Body], context);
  }
}
