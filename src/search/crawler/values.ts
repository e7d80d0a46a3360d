// The folders that are plain values: package sets, libraries and data, and the outside of a module system.
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isOption } from "../../inspect/modules/read.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { below, type Key, Trait } from "../index/findings.ts";
import { optionsOfSystem } from "./options.ts";
import { describeValue } from "./summaries.ts";
import { childAt, isCopy, isNamedCopy, keysOf, leadsOutOfSystem, type Place, placeOf } from "./terrain.ts";
import type { Child, Territory, Tools } from "./territory.ts";

export class Values implements Territory {
  readonly isAmongPackages: boolean;

  constructor(
    private readonly tools: Tools,
    private readonly place: Place,
    private readonly selector: Selector,
  ) {
    this.isAmongPackages = place.terrain === "packages" || place.terrain === "library";
  }

  list(): ReturnType<Territory["list"]> {
    const { terrain, isMarked } = this.place;
    return { terrain, isMarked, keys: keysOf(this.tools.scope.evaluator, this.place) };
  }

  child(key: Key): Child {
    const { tools, place: parent } = this;
    const ev = tools.scope.evaluator;
    if (isNamedCopy(ev, parent, key)) return { finding: { kind: "copy" } };
    const value = childAt(ev, parent, key);
    if (parent.terrain === "system" && value instanceof Attrs) {
      return { finding: describeValue(ev, key, value), inner: optionsOfSystem(tools, this.selector, value) };
    }
    const place = placeOf(ev, parent, key, value);
    if (place && isCopy(ev, place, key) && !isOption(ev, value)) return { finding: { kind: "copy", title: "{ … }" } };
    if (place && leadsOutOfSystem(ev, place))
      return { finding: { kind: "copy", title: "{ … }", traits: Trait.LeftOut } };
    return {
      finding: describeValue(ev, key, value),
      inner: place && new Values(tools, place, below(this.selector, [key])),
    };
  }
}
