/** What is profiled: all that a build of the value would evaluate. */
import type { Location } from "../../../evaluator/base/sources.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Lazy, Value } from "../../../evaluator/values/value.ts";
import { attrStep, childSelector, indexStep, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { HOST_OUTPUTS, isSystem, lastName } from "../modules/hosts.ts";
import { locate } from "../modules/locate.ts";
import { mySettings } from "../modules/my-settings.ts";
import { bytesAttribute, bytesOf, hasAttribute, itemsAttribute } from "../modules/read.ts";
import { wholeAround, wholeAt } from "../modules/whole.ts";
import { tryForce } from "../values/read.ts";

/** A flake's own list of what it was made from is no part of its work. */
const NOT_OUTPUTS = ["inputs", "outputs", "sourceInfo"];

export class Work {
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
    if (whole !== undefined) this.visit(scope.lazyAt(whole.derivation), () => whole.derivation);
    else if (value instanceof Attrs && flake && value === force(flake.outputs)) this.visitFlake(value);
    else this.visit(value, () => selector);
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
    for (const [name, lazy] of hosts.length > 0 ? hosts : all)
      this.visit(lazy, () => childSelector(this.selector, attrStep(name)));
  }

  private visit(lazy: Lazy, selector: () => Selector): void {
    const value = force(lazy);
    if (!(value instanceof Attrs || isList(value)) || this.seen.has(value)) return;
    const ev = this.scope.evaluator;
    ev.enter();
    this.seen.add(value);
    try {
      if (value instanceof Attrs) this.visitSet(value, selector);
      else
        for (const [at, item] of itemsOf(value).entries())
          this.visit(item, () => childSelector(selector(), indexStep(at)));
    } catch (error) {
      this.seen.delete(value);
      throw error;
    } finally {
      ev.leave();
    }
  }

  private visitSet(set: Attrs, selector: () => Selector): void {
    const { scope } = this;
    const ev = scope.evaluator;
    // All of nixpkgs would take minutes, and much of it refuses to be evaluated.
    if (hasAttribute(ev, set, "callPackage") && bytesAttribute(ev, set, "_type") === "pkgs") return;
    const drvPath = set.get(Sym.drvPath);
    if (drvPath !== undefined && bytesAttribute(ev, set, "type") === "derivation") force(drvPath);
    else if (isSystem(ev, set) && locate(scope, childSelector(selector(), attrStep("config")))) {
      const config = childSelector(selector(), attrStep("config"));
      const result = wholeAt(scope, config)?.derivation ?? config;
      this.configs.push(config);
      this.visit(scope.lazyAt(result), () => result);
    } else {
      for (const [name, part] of set.entries(ev.symbols))
        this.visit(part, () => childSelector(selector(), attrStep(name)));
    }
  }
}
