// Finds the `config` of every module of an evaluation, by calling each module again with the arguments it had.
// Attributes of these sets still have their positions, which the definitions that an option reports do not.
import { posix } from "node:path";
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { call, call2 } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs, makeAttrs, NO_ATTRS } from "../../../evaluator/values/attrs.ts";
import { isCallable } from "../../../evaluator/values/callable.ts";
import { Builtin } from "../../../evaluator/values/functions.ts";
import { defer, force } from "../../../evaluator/values/thunk.ts";
import { update } from "../../../evaluator/values/update.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { attribute, tryForce } from "../values/read.ts";
import type { Definition } from "./definitions.ts";
import { bytesAttribute, bytesOf, hasAttribute, itemsAttribute, lazyAttribute, setAt } from "./read.ts";

interface Module {
  readonly key: Bytes;
  readonly file: Bytes;
  readonly content: Attrs;
  readonly imports: () => Module[];
}

/** Runs `evaluate` with one more module, which defines nothing, and gives the arguments that this module got. */
export function argumentsOfProbe(ev: Evaluator, evaluate: (probe: Value) => unknown): Attrs | undefined {
  let seen: Value | undefined;
  const capture = new Builtin("probe", [{ name: "args", accept: null }], "", false, (_, args) => {
    seen = force(args as Lazy);
    return NO_ATTRS;
  });
  attempt(() => evaluate(call(ev, ev.evalText("capture: { ... }@args: capture args", "/"), capture)));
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
  ) {
    this.functionArgs = attribute(ev, ev.builtins, "functionArgs") ?? null;
  }

  /** A module that fails is left out: its definitions then go without a line. */
  all(modules: readonly Lazy[], file: Bytes, key: Bytes): Module[] {
    return modules.flatMap((module, index) => {
      const loaded = attempt(() => this.one(force(module), file, `${key}:anon-${index + 1}`));
      return loaded instanceof NixError ? [] : loaded;
    });
  }

  private one(module: Value, parentFile: Bytes, fallbackKey: Bytes): Module[] {
    const { ev } = this;
    const path = bytesOf(ev, module);
    if (path !== undefined) {
      const loaded = this.byPath.get(path) ?? this.one(ev.importFile(posix.normalize(path)), path, path);
      this.byPath.set(path, loaded);
      return loaded;
    }
    const content = isCallable(module) ? call(ev, module, this.argumentsFor(module)) : module;
    if (!(content instanceof Attrs)) return [];
    const file = bytesAttribute(ev, content, "_file") ?? parentFile;
    const key = bytesAttribute(ev, content, "key") ?? fallbackKey;
    let imports: Module[] | undefined;
    const wanted = ["require", "imports"].flatMap((name) => itemsAttribute(ev, content, name));
    return [{ key, file, content, imports: () => (imports ??= this.all(wanted, file, key)) }];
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

/** In the order of merging. Empty for a module system too old to say which modules it has. */
export function moduleConfigs(ev: Evaluator, options: Attrs, config: Lazy): Definition[] {
  const extra = setAt(ev, options, "_module", "args", "value");
  const moduleType = setAt(ev, extra, "moduleType");
  const common = moduleType && commonArguments(ev, moduleType, options, config);
  if (extra === undefined || common === undefined) return [];
  const roots = new Loader(ev, common, extra).all(
    itemsAttribute(ev, moduleType, "getSubModules"),
    "<unknown-file>",
    "",
  );
  const disabled = disabledKeys(ev, closure(roots, new Set()), bytesAttribute(ev, common, "modulesPath") ?? "");
  return closure(roots, disabled)
    .reverse()
    .map(({ file, content }) => {
      const isShorthand = !hasAttribute(ev, content, "config") && !hasAttribute(ev, content, "options");
      return { file, position: 0, value: isShorthand ? content : lazyAttribute(ev, content, "config") };
    });
}
