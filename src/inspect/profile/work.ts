/** What is profiled: all that a build of the value would evaluate. */
import type { Location } from "../../../evaluator/base/sources.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import { attrStep, childSelector, indexStep, type Selector, type Step } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { HOST_OUTPUTS, isSystem, lastName } from "../modules/hosts.ts";
import { locate } from "../modules/locate.ts";
import { mySettings } from "../modules/my-settings.ts";
import { bytesAttribute, bytesOf, hasAttribute, itemsAttribute } from "../modules/read.ts";
import { wholeAround, wholeAt } from "../modules/whole.ts";
import { tryForce } from "../values/read.ts";

/** A flake's own list of what it was made from is no part of its work. */
const NOT_OUTPUTS = ["inputs", "outputs", "sourceInfo"];

const MAX_DEPTH = 200;

class Endless extends NixError {}

export class Work {
  /** The selectors of the parts that could not be evaluated. */
  readonly failed = new Set<string>();
  /** The `config` of each module system that was met. */
  private readonly configs: Selector[] = [];
  private readonly seen = new Set<Value>();

  constructor(
    private readonly scope: Scope,
    private readonly selector: Selector,
  ) {}

  /** A module system means the whole system, and a flake its hosts if it has any. */
  run(): void {
    const { scope, selector } = this;
    const value = scope.valueAt(selector);
    const whole = wholeAt(scope, selector);
    const { flake } = scope.opened;
    if (whole !== undefined) this.visit(scope.lazyAt(whole.derivation), whole.derivation);
    else if (value instanceof Attrs && flake && value === force(flake.outputs)) this.visitFlake(value);
    else this.visit(value, selector);
  }

  /** My lines that turn a module on, by the name of its file. */
  enablers(): Map<string, Location> {
    const { scope } = this;
    const { evaluator: ev, opened } = scope;
    const found = new Map<string, Location>();
    const note = (config: Selector): void => {
      for (const { selector, value, definitions } of mySettings(scope, config)) {
        const place = lastName(selector) === "enable" ? locate(scope, selector)?.place : undefined;
        const line = ev.sources.locate(definitions[0].position);
        if (place?.kind !== "setting" || line === null || tryForce(value) !== true) continue;
        for (const declaration of itemsAttribute(ev, place.option, "declarations")) {
          const file = bytesOf(ev, tryForce(declaration));
          const name = file && opened.ownership().nameOf(file.endsWith(".nix") ? file : `${file}/default.nix`);
          if (name && !found.has(name)) found.set(name, line);
        }
      }
    };
    attempt(() => {
      const around = wholeAround(scope, this.selector)?.config;
      for (const config of around ? [around] : this.configs) note(config);
    });
    return found;
  }

  private visitFlake(outputs: Attrs): void {
    const all = outputs.entries(this.scope.evaluator.symbols).filter(([name]) => !NOT_OUTPUTS.includes(name));
    const hosts = all.filter(([name]) => HOST_OUTPUTS.has(name));
    for (const [name, lazy] of hosts.length > 0 ? hosts : all) this.visitPart(lazy, this.selector, attrStep(name));
  }

  /** Most groups of options have one that is undefined or removed, which is no reason to give no profile. */
  private visitPart(lazy: Lazy, parent: Selector, step: Step): void {
    const selector = childSelector(parent, step);
    if (selector.steps.length > MAX_DEPTH) throw new Endless(`the value is nested more than ${MAX_DEPTH} levels deep`);
    this.scope.evaluator.tick();
    const failure = attempt(() => this.visit(lazy, selector));
    if (failure instanceof Endless) throw failure;
    if (failure instanceof NixError) this.failed.add(showSelector(selector));
  }

  private visit(lazy: Lazy, selector: Selector): void {
    const value = force(lazy);
    if (!(value instanceof Attrs || isList(value)) || this.seen.has(value)) return;
    this.seen.add(value);
    if (value instanceof Attrs) this.visitSet(value, selector);
    else for (const [at, item] of itemsOf(value).entries()) this.visitPart(item, selector, indexStep(at));
  }

  private visitSet(set: Attrs, selector: Selector): void {
    const { scope } = this;
    const ev = scope.evaluator;
    // All of nixpkgs would take minutes, and much of it refuses to be evaluated.
    if (hasAttribute(ev, set, "callPackage") && bytesAttribute(ev, set, "_type") === "pkgs") return;
    const drvPath = set.get(Sym.drvPath);
    const config = childSelector(selector, attrStep("config"));
    if (drvPath !== undefined && bytesAttribute(ev, set, "type") === "derivation") force(drvPath);
    else if (isSystem(ev, set) && locate(scope, config)) {
      const result = wholeAt(scope, config)?.derivation ?? config;
      this.configs.push(config);
      this.visit(scope.lazyAt(result), result);
    } else for (const [name, part] of set.entries(ev.symbols)) this.visitPart(part, selector, attrStep(name));
  }
}
