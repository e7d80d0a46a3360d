// The folders of a module system. A group of options lists its members. An option lists the submodules in its value:
// its template, and then the instances that exist, each with its own options. Both also list what else I write there.
import { once } from "../../../evaluator/base/once.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { digest } from "../../host/readings/readings.ts";
import { DEFAULT_PRIORITY } from "../../inspect/modules/definitions.ts";
import { locate } from "../../inspect/modules/locate.ts";
import { myPlaceAt } from "../../inspect/modules/mine.ts";
import { bytesAttribute, isOption, numberAttribute, setAt } from "../../inspect/modules/read.ts";
import type { Group } from "../../inspect/modules/system.ts";
import { tryForce } from "../../inspect/values/read.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { below, type Finding, INNER, type Key, type Listing, Trait } from "../index/findings.ts";
import {
  declaringFiles,
  holdsOptions,
  isAbandoned,
  isDeclaredByMe,
  mergesModules,
  templateOf,
} from "./declarations.ts";
import { Site } from "./site.ts";
import { describeValue } from "./summaries.ts";
import { BOOKKEEPING, placeInSystem } from "./terrain.ts";
import type { Child, Territory, Tools } from "./territory.ts";
import { Values } from "./values.ts";

/** What all the folders of one evaluation of modules share. */
interface Context {
  readonly tools: Tools;
  /** Whether my files add nothing to it. */
  readonly isSealed: boolean;
}

type Start = Pick<Listing, "placeholders" | "declaredAt">;

const GONE: Child = { finding: { kind: "value", traits: Trait.Unlisted } };

const withTraits = (finding: Finding, traits: number): Finding => ({
  ...finding,
  traits: (finding.traits ?? 0) | traits,
});

class Options implements Territory {
  readonly isAmongPackages = false;

  /** There is no site in a template. */
  constructor(
    private readonly context: Context,
    private readonly options: Attrs,
    private readonly site: Site | undefined,
    private readonly start: Start = {},
  ) {}

  list(): ReturnType<Territory["list"]> {
    const declared = this.options.names(this.context.tools.scope.evaluator.symbols);
    const own = [...(this.site?.parts().keys() ?? [])];
    const keys = [...new Set([...declared.filter((name) => !BOOKKEEPING.includes(name)), ...own])];
    const facts = { own: own.length > 0 ? own : undefined, isTemplate: this.site ? undefined : true, ...this.start };
    return { terrain: "options", isMarked: true, keys, basis: this.basis(keys), ...facts };
  }

  child(key: Key): Child {
    const { context } = this;
    const { scope } = context.tools;
    const ev = scope.evaluator;
    const site = this.site?.below(key);
    const declared = this.options.lookUp(ev.symbols, String(key));
    if (declared === undefined) return site?.mine ? partAt(context, site, key, false) : GONE;
    const member = force(declared);
    const finding = describeValue(ev, key, member);
    if (!(member instanceof Attrs)) return { finding };
    const marked = (traits: number, each = finding): Finding =>
      site?.mark(withTraits(each, traits)) ?? withTraits(each, traits);
    if (!isOption(ev, member)) {
      const group =
        isAbandoned(ev, member) && member.size > 0 ? { ...finding, kind: "hidden option" as const } : finding;
      return { finding: marked(context.isSealed ? Trait.Fixed : 0, group), inner: new Options(context, member, site) };
    }
    const [isOwn, holds] = [isDeclaredByMe(scope, member), holdsOptions(ev, member)];
    // Any module may add an instance to a set, and outside a sealed evaluation mine may add options to any submodule.
    const isSettled = (): boolean => context.isSealed && site?.structure() !== "set";
    const isFixed = !isOwn && !site?.mine && (!holds || isSettled());
    const within = { ...context, isSealed: !isOwn };
    const isNearMine = this.site?.mine !== undefined;
    const inner = holds || site?.mine ? new Instances(within, site, holds, member, isNearMine) : undefined;
    // What could not be listed shows in the mark.
    inner?.list();
    return { finding: marked((isOwn ? Trait.DeclaredByMe : 0) | (isFixed ? Trait.Fixed : 0)), inner };
  }

  /** Looking at every option would cost as much as describing it, so one of somebody else's stands for the group. */
  private basis(keys: readonly Key[]): string {
    const { scope } = this.context.tools;
    const ev = scope.evaluator;
    for (const key of keys) {
      const member = tryForce(this.options.lookUp(ev.symbols, String(key)));
      if (!(member instanceof Attrs) || !isOption(ev, member)) continue;
      const files = declaringFiles(ev, member);
      if (!files.some(scope.opened.isMine)) return digest(files.join());
    }
    return "";
  }
}

class Instances implements Territory {
  readonly isAmongPackages = false;

  /** Without `holds`, there are only my own names to list. Without `option`, it is a part of an option's value. */
  constructor(
    private readonly context: Context,
    private readonly site: Site | undefined,
    private readonly holds: boolean,
    private readonly option?: Attrs,
    private readonly isNearMine = false,
    private readonly declaredAt?: Selector,
  ) {}

  readonly list = once((): ReturnType<Territory["list"]> => {
    const { site, option, context, declaredAt } = this;
    const inner = option && this.holds ? [INNER] : [];
    const parts = this.isSubmodule() ? [] : [...(site?.parts().keys() ?? [])];
    const keys = [...new Set([...inner, ...(this.holds && !this.isSubmodule() ? this.names() : []), ...parts])];
    // The items of a list have no names to be known by.
    const own = this.isNearMine ? [INNER, ...parts, ...keys.filter((key) => typeof key === "number")] : parts;
    const files = option ? declaringFiles(context.tools.scope.evaluator, option) : [];
    const basis = context.isSealed ? digest(`${this.isSubmodule()} ${files}`) : undefined;
    return { terrain: "instances", isMarked: true, keys, own, basis, declaredAt };
  });

  child(key: Key): Child {
    const { context, site, option } = this;
    if (key !== INNER || !option) return site ? partAt(context, site.below(key), key, this.holds) : GONE;
    const isSealed = context.isSealed && !this.isNearMine && !site?.mine;
    const finding = { kind: "set", traits: isSealed ? Trait.Fixed : 0 } as const;
    const group = site && this.isSubmodule() ? site.group() : undefined;
    if (site && group) {
      const traits = finding.traits | (site.mine ? Trait.Mine : 0);
      return { finding: { ...finding, traits }, inner: evaluationAt({ ...context, isSealed }, site, group) };
    }
    const template = templateOf(context.tools.scope.evaluator, option);
    const inner =
      template &&
      new Options({ ...context, isSealed }, template.options, undefined, { placeholders: template.placeholders });
    return { finding, inner };
  }

  /** Whether the value is one submodule that somebody defines. Otherwise its template says as much. */
  private readonly isSubmodule = once((): boolean => {
    const { site, option } = this;
    const ev = this.context.tools.scope.evaluator;
    const isDefined = (): boolean => (numberAttribute(ev, option, "highestPrio") ?? Infinity) < DEFAULT_PRIORITY;
    return this.holds && site?.structure() === "submodule" && site.bounded(isDefined) === true;
  });

  private names(): Key[] {
    const { site, option } = this;
    const ev = this.context.tools.scope.evaluator;
    const isModule = bytesAttribute(ev, setAt(ev, option, "type"), "name") === "deferredModule";
    if (!site || isModule || site.structure() === "submodule") return [];
    // Others' items have no names to be found by, and a list is costly to merge.
    if (site.structure() === "list" && !site.mine) return [];
    const value = site.value();
    if (value instanceof Attrs) return [...value.names(ev.symbols)];
    return value !== undefined && isList(value) ? Array.from({ length: value.length }, (_, index) => index) : [];
  }
}

const evaluationAt = (context: Context, site: Site, { options, route }: Group): Options =>
  new Options(context, options, site, { placeholders: [], declaredAt: site.declaredAt(route) });

/** A member of an option's value. `holds` says whether the option's type has submodules. */
function partAt(outer: Context, site: Site, key: Key, holds: boolean): Child {
  const { tools } = outer;
  const ev = tools.scope.evaluator;
  const context = { tools, isSealed: outer.isSealed && !site.mine };
  const group = holds ? site.group() : undefined;
  if (group) {
    const finding = site.mark({
      kind: "set",
      title: `{ ${counted(group.options.size - 1, "attribute")} }`,
      traits: context.isSealed ? Trait.Fixed : 0,
    });
    return { finding, inner: evaluationAt(context, site, group) };
  }
  const structure = holds ? site.structure() : undefined;
  const isTyped = structure === "set" || structure === "list";
  // Where the type does not let us see its options, the value shows their names. Any other value is left alone.
  const { place } = site;
  const hidesOptions = holds && !isTyped && (place?.kind !== "setting" || mergesModules(ev, place.type));
  const value = hidesOptions ? site.value() : undefined;
  const kind = isTyped || site.parts().size > 0 ? "set" : "value";
  const finding = site.mark(value === undefined ? { kind } : describeValue(ev, key, value));
  const data = value === undefined || site.parts().size > 0 ? undefined : placeInSystem(ev, value);
  return { finding, inner: data ? new Values(tools, data, site.selector) : new Instances(context, site, isTyped) };
}

/** The folder for a selector that leads into a module system, if that is a group, a submodule or holds submodules. */
export function optionsAt(tools: Tools, selector: Selector): Territory | undefined {
  const { scope } = tools;
  const ev = scope.evaluator;
  const located = locate(scope, selector);
  if (!located || located.place.path.length !== located.path.length) return undefined;
  const { system, holder, side, path, place } = located;
  const context = { tools, isSealed: false };
  const site = new Site(tools, system, holder, path, side === "config" ? myPlaceAt(scope, system, path) : undefined);
  if (side === "options" && place.kind === "setting" && !place.isPart) return undefined;
  const group = site.group();
  if (group) {
    return new Options(context, group.options, side === "config" ? site : undefined, {
      declaredAt: site.declaredAt(group.route),
    });
  }
  if (place.kind !== "setting" || place.isPart || !place.option || !holdsOptions(ev, place.option)) return undefined;
  const within = { tools, isSealed: !isDeclaredByMe(scope, place.option) };
  return new Instances(within, site, true, place.option, true, site.declaredAt(place.route));
}

/** What a module system lists under `config`. */
export const optionsOfSystem = (tools: Tools, system: Selector, options: Attrs): Territory =>
  optionsAt(tools, below(system, ["config"])) ?? new Options({ tools, isSealed: false }, options, undefined);
