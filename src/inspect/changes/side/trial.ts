// A module system with a value for one option, as if the user had written it in place of their own definitions.
import { type Bytes, encode } from "../../../../evaluator/base/bytes.ts";
import { NixError } from "../../../../evaluator/errors/error.ts";
import { call } from "../../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { attrsOf } from "../../../../evaluator/fetchers/nix-values.ts";
import { Attrs, makeAttrs } from "../../../../evaluator/values/attrs.ts";
import { expectAttrs } from "../../../../evaluator/values/expect.ts";
import { Builtin } from "../../../../evaluator/values/functions.ts";
import { isList } from "../../../../evaluator/values/lists.ts";
import { defer, force } from "../../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../../evaluator/values/value.ts";
import { showSelector } from "../../../shared/selectors/format.ts";
import { attrStep, childSelector, type Selector } from "../../../shared/selectors/selector.ts";
import { Scope } from "../../../target/scope.ts";
import { NORMAL_PRIORITY, priorityOf } from "../../modules/definitions.ts";
import { locate } from "../../modules/locate.ts";
import { originOf } from "../../modules/origins.ts";
import { bytesAttribute, hasAttribute, setAt } from "../../modules/read.ts";
import type { ModuleSystem, Place, Setting } from "../../modules/system.ts";
import { attribute } from "../../values/read.ts";

export interface Trial {
  /** Below `config`. */
  readonly path: readonly Bytes[];
  readonly expr: string;
}

const MODULE = `define: { pkgs, ... }@args: { _file = "the value that is tried"; config = define args; }`;
/** With these, the user says how the value is to be merged. */
const WRAPPERS = ["if", "merge", "order", "override"];
/** Stronger than `mkForce`. */
const STRONGEST = 1;
const AFTER = 1500;

const nested = (ev: Evaluator, path: readonly Bytes[], value: Lazy): Lazy =>
  path.reduceRight((inner: Lazy, name) => makeAttrs(ev.symbols, [[name, inner]]), value);

const ranked = (ev: Evaluator, _type: string, priority: number, content: Lazy): Attrs =>
  attrsOf(ev, { _type, priority, content });

/** What other modules add to a list, a set or lines stays, as it would after an edit. */
function replacing(scope: Scope, setting: Setting, value: Value): Value {
  const ev = scope.evaluator;
  if (WRAPPERS.includes(bytesAttribute(ev, value, "_type") ?? "")) return value;
  const isSet = value instanceof Attrs && !hasAttribute(ev, value, "outPath");
  const isMerged = isSet || isList(value) || bytesAttribute(ev, setting.type, "name") === "separatedString";
  if (!isMerged) return ranked(ev, "override", STRONGEST, value);
  const winners = setting.outcome()?.winners ?? [];
  const areMine = winners.map((winner) => priorityOf(winner) <= NORMAL_PRIORITY && originOf(scope, winner).isMine);
  const first = areMine.indexOf(true);
  if (first < 0) return ranked(ev, "override", Math.min(NORMAL_PRIORITY, ...winners.map(priorityOf)), value);
  const contents = winners.flatMap((winner, at): Lazy[] =>
    at === first ? [value] : areMine[at] ? [] : [winner.value],
  );
  return attrsOf(ev, { _type: "merge", contents: contents.map((each) => ranked(ev, "override", STRONGEST, each)) });
}

function noSuchOption(ev: Evaluator, path: readonly Bytes[], at: number, options: Attrs): NixError {
  const error = new NixError(encode(`there is no option '${showSelector({ steps: path.map(attrStep) })}'`));
  error.misspelling = { name: path[at], candidates: () => options.names(ev.symbols) };
  return error;
}

/** The deepest place on the path that merges its definitions by a type. */
function placeOf(ev: Evaluator, system: ModuleSystem, path: readonly Bytes[]): Place {
  const place = system.follow(path.map(attrStep));
  const group = place.path.length < path.length ? system.groupAt(place) : undefined;
  if (group) throw noSuchOption(ev, path, place.path.length, group.options);
  return place.kind === "setting" && !place.type ? system.follow(place.path.slice(0, -1)) : place;
}

/** The definition of `value` at `path`, from that path's first `done` names on. */
function definition(scope: Scope, system: ModuleSystem, path: readonly Bytes[], value: Lazy, done = 0): Lazy {
  const ev = scope.evaluator;
  const place = placeOf(ev, system, path);
  const [outer, inner] = [path.slice(done, place.path.length), path.slice(place.path.length)];
  const atPlace = (): Lazy => {
    const inside = nested(ev, inner, value);
    // Inside a value that has no types of its own, the last definition wins.
    if (inner.length > 0) return place.kind === "setting" ? ranked(ev, "order", AFTER, inside) : inside;
    if (place.kind === "setting") return replacing(scope, place, force(value));
    const set = expectAttrs(ev, value);
    if (hasAttribute(ev, set, "_type")) return set;
    const members = set.entries(ev.symbols);
    const below = members.map(([name, each]) => definition(scope, system, [...path, name], each, path.length));
    return attrsOf(ev, { _type: "merge", contents: below });
  };
  return nested(ev, outer, defer(atPlace));
}

/** A scope whose root is the system at `holder`, with the trial. The expression sees what a module does. */
export function withTrial(scope: Scope, holder: Selector, { path, expr }: Trial): Scope {
  const ev = scope.evaluator;
  const base = scope.valueAt(holder);
  const system = locate(scope, childSelector(holder, attrStep("config")))?.system;
  const extend =
    attribute(ev, base, "extendModules") ??
    attribute(ev, setAt(ev, base, "options", "_module", "args", "value"), "extendModules");
  if (!system || extend === undefined) throw new NixError("this module system is too old to be extended");
  placeOf(ev, system, path);
  const folder = scope.opened.flake?.source.folder ?? encode(scope.opened.spec.cwd);
  const define = new Builtin("define", [{ name: "args", accept: null }], "", false, (_, args) => {
    const value = defer(() => ev.evalText(encode(expr), folder, expectAttrs(ev, args as Lazy)));
    return force(definition(scope, system, path, value));
  });
  const modules = [call(ev, ev.evalText(MODULE, "/"), define)];
  const root = defer(() => call(ev, extend, attrsOf(ev, { modules })));
  return new Scope({ ...scope.opened, root, value: root, start: [] }, scope.frameVariables);
}
