// Finds the `config` of every module of an evaluation, by calling each module again with the arguments it had.
// Attributes of these sets still have their positions, which the definitions that an option reports do not.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import type { Position } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { call, call2 } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs, makeAttrs, NO_ATTRS, pickAttrs } from "../../../evaluator/values/attrs.ts";
import { isCallable } from "../../../evaluator/values/callable.ts";
import { Builtin, Closure } from "../../../evaluator/values/functions.ts";
import { defer, force } from "../../../evaluator/values/thunk.ts";
import { update } from "../../../evaluator/values/update.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { withoutRepeats } from "../../target/quiet.ts";
import { attribute, tryForce } from "../values/read.ts";
import type { Definition } from "./definitions.ts";
import { bytesAttribute, bytesOf, hasAttribute, itemsAttribute, lazyAttribute, setAt } from "./read.ts";

export interface Module {
  readonly key: Bytes;
  readonly file: Bytes;
  readonly content: Attrs;
  /** Of its function or, for one that a helper in `lib` made, of the module that imports it. 0 for a plain set. */
  readonly position: Position;
  /** The module whose `imports` first named it. */
  readonly parent?: Module;
  readonly imports: () => Module[];
  /** Its content with another `config` argument. An inline module runs its parent again too. */
  readonly again: (config: Lazy) => Attrs | undefined;
}

/** How a module is reached. `again` gives it anew, before it is called. */
interface Entry extends Pick<Module, "key" | "file" | "parent"> {
  readonly again: (config: Lazy) => Value;
}

/** What a module may hold beside its definitions. */
const KEYWORDS = ["_class", "_file", "key", "disabledModules", "require", "imports", "freeformType"];

const importsOf = (ev: Evaluator, content: Attrs | undefined): Lazy[] =>
  ["require", "imports"].flatMap((name) => itemsAttribute(ev, content, name));

/** Runs `evaluate` with one more module, which defines nothing, and gives the arguments that this module got. */
export function argumentsOfProbe(ev: Evaluator, evaluate: (probe: Value) => unknown): Attrs | undefined {
  let seen: Value | undefined;
  const capture = new Builtin("probe", [{ name: "args", accept: null }], "", false, (_, args) => {
    seen = force(args as Lazy);
    return NO_ATTRS;
  });
  const probe = call(ev, ev.evalText("capture: { ... }@args: capture args", "/"), capture);
  withoutRepeats(ev, () => attempt(() => evaluate(probe)));
  return seen instanceof Attrs ? seen : undefined;
}

/** What every module gets. Only a module is ever handed `lib`, so an otherwise empty evaluation is asked for it. */
function commonArguments(ev: Evaluator, moduleType: Attrs, options: Attrs, config: Lazy): Attrs | undefined {
  const probed = argumentsOfProbe(ev, (probe) => {
    const empty = call(ev, attribute(ev, moduleType, "substSubModules") ?? null, [probe]);
    return call2(ev, attribute(ev, empty, "merge") ?? null, ["probe"], []);
  });
  if (probed === undefined) return undefined;
  const settings = setAt(ev, options, "_module")?.entries(ev.symbols) ?? [];
  const internal = settings.map(([name, option]): [Bytes, Lazy] => [
    name,
    defer(() => lazyAttribute(ev, tryForce(option), "value")),
  ]);
  const whole = defer(() =>
    update(setAt(ev, force(config)) ?? NO_ATTRS, makeAttrs(ev.symbols, [["_module", makeAttrs(ev.symbols, internal)]])),
  );
  return update(
    probed,
    makeAttrs(ev.symbols, [
      ["options", options],
      ["config", whole],
    ]),
  );
}

class Loader {
  private readonly byPath = new Map<Bytes, Module[]>();
  private readonly functionArgs: Value;

  constructor(
    private readonly ev: Evaluator,
    private readonly common: Attrs,
    private readonly extra: Attrs,
    private readonly libFolder: Bytes,
  ) {
    this.functionArgs = attribute(ev, ev.builtins, "functionArgs") ?? null;
  }

  /** A module that fails is left out: its definitions then go without a line. */
  all(modules: readonly Lazy[], parent?: Module): Module[] {
    return modules.flatMap((module, index) => {
      const entry: Entry = {
        key: `${parent?.key ?? ""}:anon-${index + 1}`,
        file: parent?.file ?? "<unknown-file>",
        parent,
        again: (config) => force(parent ? (importsOf(this.ev, parent.again(config))[index] ?? null) : module),
      };
      const loaded = attempt(() => this.one(force(module), entry));
      return loaded instanceof NixError ? [] : loaded;
    });
  }

  private one(module: Value, entry: Entry): Module[] {
    const { ev } = this;
    const path = bytesOf(ev, module);
    if (path !== undefined) {
      const imported = ev.importFile(ev.files.pathFrom(path));
      const loaded =
        this.byPath.get(path) ?? this.one(imported, { ...entry, key: path, file: path, again: () => imported });
      this.byPath.set(path, loaded);
      return loaded;
    }
    const content = this.contentOf(module);
    if (content === undefined) return [];
    const loaded: Module = {
      key: bytesAttribute(ev, content, "key") ?? entry.key,
      file: bytesAttribute(ev, content, "_file") ?? entry.file,
      content,
      position: this.positionOf(module, entry.parent),
      parent: entry.parent,
      imports: once(() => this.all(importsOf(ev, content), loaded)),
      again: (config) => this.contentOf(entry.again(config), config),
    };
    return [loaded];
  }

  private contentOf(module: Value, config?: Lazy): Attrs | undefined {
    const { ev } = this;
    const instead = config === undefined ? NO_ATTRS : makeAttrs(ev.symbols, [["config", config]]);
    const content = isCallable(module) ? call(ev, module, update(this.argumentsFor(module), instead)) : module;
    return content instanceof Attrs ? content : undefined;
  }

  private positionOf(module: Value, parent: Module | undefined): Position {
    if (!(module instanceof Closure)) return 0;
    const { position } = module.lambda;
    return this.ev.sources.fileAt(position)?.name.startsWith(this.libFolder) ? (parent?.position ?? 0) : position;
  }

  private argumentsFor(module: Value): Attrs {
    const { ev } = this;
    const formals = module instanceof Attrs ? setAt(ev, module, "__functionArgs") : call(ev, this.functionArgs, module);
    const names = formals instanceof Attrs ? formals.names(ev.symbols) : [];
    return update(
      makeAttrs(
        ev.symbols,
        names.map((name) => [name, lazyAttribute(ev, this.extra, name)]),
      ),
      this.common,
    );
  }
}

/** Breadth first and each key once, as the module system takes them. */
function closure(roots: readonly Module[], disabled: ReadonlySet<Bytes>): Module[] {
  const byKey = new Map<Bytes, Module>();
  const queue = [...roots];
  for (const module of queue) {
    if (byKey.has(module.key) || disabled.has(module.key)) continue;
    byKey.set(module.key, module);
    queue.push(...module.imports());
  }
  return [...byKey.values()];
}

function disabledKeys(ev: Evaluator, modules: readonly Module[], modulesPath: Bytes): Set<Bytes> {
  const entries = modules.flatMap(({ content }) => itemsAttribute(ev, content, "disabledModules")).map(tryForce);
  const keyOf = (entry: Value | undefined): Bytes => {
    const path = bytesOf(ev, entry);
    if (path === undefined) return bytesAttribute(ev, entry, "key") ?? "";
    return path.startsWith("/") ? path : `${modulesPath}/${path}`;
  };
  return new Set(entries.map(keyOf));
}

/**
 * Gives the modules in the order of merging, or none for a module system too old to say which it has. What is loaded
 * is kept, so a call that was cancelled resumes.
 */
export function modulesOf(ev: Evaluator, options: Attrs, config: Lazy, libFolder: Bytes): () => Module[] {
  const extra = (): Attrs | undefined => setAt(ev, options, "_module", "args", "value");
  const moduleType = (): Attrs | undefined => setAt(ev, extra(), "moduleType");
  const common = once(() => {
    const type = moduleType();
    return type && commonArguments(ev, type, options, config);
  });
  const loader = once(() => new Loader(ev, common() ?? NO_ATTRS, extra() ?? NO_ATTRS, libFolder));
  const roots = once(() => (common() ? loader().all(itemsAttribute(ev, moduleType(), "getSubModules")) : []));
  return once(() =>
    withoutRepeats(ev, () => {
      const disabled = disabledKeys(ev, closure(roots(), new Set()), bytesAttribute(ev, common(), "modulesPath") ?? "");
      return closure(roots(), disabled).reverse();
    }),
  );
}

/** All that a module defines. */
export function definitionIn(ev: Evaluator, { file, content, position }: Module): Definition {
  if (hasAttribute(ev, content, "config") || hasAttribute(ev, content, "options")) {
    return { file, position, value: lazyAttribute(ev, content, "config") };
  }
  const slots = [...content.shape.ids].flatMap((id, slot) => (KEYWORDS.includes(ev.symbols.name(id)) ? [] : [slot]));
  return { file, position, value: pickAttrs(content, slots) };
}
