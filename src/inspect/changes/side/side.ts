// One side of a before-and-after comparison. It holds an evaluation and answers questions about it in plain data, so the
// two sides may have an evaluator and a thread each. All that is costly is kept: a question may be cancelled and repeated.
import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import { once } from "../../../../evaluator/base/once.ts";
import { attempt } from "../../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { expectString } from "../../../../evaluator/values/expect.ts";
import { textOf } from "../../../../evaluator/values/strings.ts";
import type { Location } from "../../../shared/protocol/card.ts";
import { showSelector } from "../../../shared/selectors/format.ts";
import { attrStep, childSelector, type Selector, type Step } from "../../../shared/selectors/selector.ts";
import { quietly } from "../../../target/quiet.ts";
import type { Scope } from "../../../target/scope.ts";
import { type Recipe, shelfOf } from "../../diff/recipe.ts";
import { optionsAt } from "../../diff/root.ts";
import type { Whereabouts } from "../../failures/listing.ts";
import { mySettings } from "../../modules/my-settings.ts";
import { Closure, hasVersion, type Part } from "./closure.ts";
import { type InputVersion, inputVersions } from "./flake-inputs.ts";
import { installedFiles, installedNames } from "./installed.ts";
import { type Contents, contentsOf, likenessOf } from "./likeness.ts";
import { maskFor } from "./mask.ts";
import { type Package, packagesIn } from "./packages.ts";
import { Exporter, isDerivation, isOwnTree, type Plain } from "./plain.ts";
import { type Roots, rootsIn } from "./roots.ts";
import { type Order, type Subject, subjectOf } from "./subject.ts";
import { usedOptions } from "./used-options.ts";

export interface Outline {
  readonly kind: "whole" | "derivation" | "value";
  readonly selector: Selector;
  readonly systems: Subject["systems"];
  readonly inputs: ReadonlyMap<string, InputVersion>;
}

export interface Inventory {
  /** Of every part. */
  readonly keys: readonly Bytes[];
  readonly packages: readonly Package[];
}

/** A part that the other side lacks. */
export interface Novelty extends Part {
  readonly likeness: string;
}

export interface InstalledFile {
  readonly path: Bytes;
  /** The path of the part that gives it. */
  readonly giver: Bytes | undefined;
}

export interface OwnSetting {
  readonly steps: readonly Step[];
  /** A snapshot of the user's own definitions. */
  readonly written: string;
  readonly place?: string;
  readonly location?: Location;
}

export class Side {
  /** Known once the value is found. It helps to explain a failure. */
  whereabouts: Whereabouts | undefined;
  private readonly ev: Evaluator;
  private readonly exporter: Exporter;
  private readonly subject: () => Subject;
  private readonly roots = once(() => this.findRoots());
  private readonly closure = once(() => new Closure(this.ev, this.roots().paths, this.subject().whole !== undefined));
  private readonly likenesses = new Map<Part, string>();

  constructor(
    readonly scope: Scope,
    order: Order,
  ) {
    this.ev = scope.evaluator;
    this.exporter = new Exporter(scope.opened);
    this.subject = once(() => {
      const subject = subjectOf(scope, order);
      this.whereabouts = subject;
      return subject;
    });
  }

  outline(): Outline {
    const { whole, value, shown, systems } = this.subject();
    const kind = whole ? "whole" : isDerivation(this.ev, value) ? "derivation" : "value";
    return { kind, selector: shown, systems, inputs: inputVersions(this.scope.opened) };
  }

  /** This is where a system or a package is evaluated. */
  inventory(): Inventory {
    const [{ scope, whole, value }, closure] = [this.subject(), this.closure()];
    const installed = new Set(whole ? installedNames(scope, whole) : []);
    // One package is known by what it is made with, and a set of them by its members.
    const isOne = isDerivation(this.ev, value);
    const isDirect = ({ name, kind, depth }: Part): boolean =>
      whole ? installed.has(name) : kind === "package" && (isOne ? depth <= 1 && hasVersion(name) : depth === 0);
    const { paths, names } = this.roots();
    const named = names.map((name): Package => ({ name, depth: 0, use: "direct" }));
    const keys = [...closure.parts.values()].map(({ key }) => key);
    return { keys, packages: [...packagesIn(this.ev, closure, paths, isDirect), ...named] };
  }

  novelties(otherKeys: readonly Bytes[]): Novelty[] {
    const [closure, others] = [this.closure(), new Set(otherKeys)];
    const parts = [...closure.parts.values()];
    const mask = maskFor([parts.map(({ key }) => key), otherKeys]);
    const novel = new Map(parts.filter(({ key }) => !others.has(key)).map((part) => [part.key, part]));
    return [...novel.values()]
      .filter(({ path }) => !isOwnTree(this.scope.opened, path))
      .map((part) => {
        const likeness = this.likenesses.get(part) ?? likenessOf(this.ev, closure, part, mask);
        this.likenesses.set(part, likeness);
        return { ...part, likeness };
      });
  }

  installedFiles(): Map<Bytes, InstalledFile> {
    const [{ scope, whole }, closure] = [this.subject(), this.closure()];
    const files = whole ? [...installedFiles(scope, whole, closure)] : [];
    return new Map(files.map(([name, path]) => [name, { path, giver: closure.giverOf(path)?.path }]));
  }

  contents(path: Bytes): Contents | undefined {
    const part = this.closure().parts.get(path);
    return part && contentsOf(this.ev, part);
  }

  usedOptions(): Map<string, string> {
    const { scope, whole } = this.subject();
    this.roots();
    return whole ? usedOptions(scope, whole, this.exporter) : new Map();
  }

  /** What is tried, by its path. */
  triedSettings(): Map<string, OwnSetting> {
    const settings = this.subject().tried.map((path) => ({ steps: path.map(attrStep), written: "" }));
    return new Map(settings.map((setting) => [showSelector(setting), setting]));
  }

  /** What the user's files set, by its path. */
  ownSettings(): Map<string, OwnSetting> {
    const { scope, selector } = this.subject();
    const settings = quietly(this.ev, () =>
      [...mySettings(scope, selector)].map(
        ({ selector: { steps }, definitions, origin }): OwnSetting => ({
          steps: steps.slice(selector.steps.length),
          written: definitions
            .map(({ value, priority }) => `${priority} ${this.exporter.snapshot(value, "all")}`)
            .join(),
          place: origin.text,
          location: origin.location,
        }),
      ),
    );
    return new Map(settings.map((setting) => [showSelector(setting), setting]));
  }

  /** A snapshot of each value, where there is one. */
  valuesAt(paths: readonly (readonly Step[])[]): (string | undefined)[] {
    const { scope, selector } = this.subject();
    return quietly(this.ev, () =>
      paths.map((steps) => {
        const lazy = attempt(() => scope.lazyAt(steps.reduce(childSelector, selector)));
        return lazy instanceof NixError ? undefined : this.exporter.snapshot(lazy, "all");
      }),
    );
  }

  /** The value itself and, inside a module system, its options. */
  top(): { readonly value: Plain; readonly options?: Plain } {
    const { scope, selector, value } = this.subject();
    const options = optionsAt(scope, selector);
    return {
      value: this.exporter.later(value),
      options: options === undefined ? options : this.exporter.later(options),
    };
  }

  level(id: number): Plain {
    return this.exporter.level(id);
  }

  captures(id: number): [Bytes, Plain][] {
    return this.exporter.captures(id);
  }

  recipe(path: Bytes): Recipe | undefined {
    return shelfOf(this.ev).recipe(path);
  }

  text(path: Bytes): Bytes | undefined {
    return shelfOf(this.ev).text(path);
  }

  files(path: Bytes): ReadonlyMap<Bytes, string> | undefined {
    return shelfOf(this.ev).files(path);
  }

  private findRoots(): Roots {
    const { scope, selector, whole, value } = this.subject();
    if (!whole && !isDerivation(this.ev, value)) {
      // Of a configuration, only what the comparison has read counts.
      return rootsIn(scope.opened, value, optionsAt(scope, selector) === undefined ? "all" : "evaluated");
    }
    const drvPath = scope.valueAt(childSelector(whole?.derivation ?? selector, attrStep("drvPath")));
    return { paths: [textOf(expectString(this.ev, drvPath))], names: [] };
  }
}
