// Why a dependency is there: the chains that lead to it, and for each the option that it starts from.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { packagePosition } from "../cards/derivation.ts";
import { type Cause, originAt } from "../causes/cause.ts";
import { mentionNear } from "../causes/mention.ts";
import type { Origin } from "../modules/origins.ts";
import { definitionOf } from "../source/definition.ts";
import { attribute } from "../values/read.ts";
import type { Chain, Reach } from "./chains.ts";
import type { Dependency } from "./graph.ts";
import type { Needs } from "./needs.ts";
import { optionsFor, wordsFor } from "./options.ts";
import { type Use, type Wording, wordingFor } from "./uses.ts";

/** A dependency, and how the one before it uses it. */
export interface Link extends Use, Wording {
  readonly dependency: Dependency;
  readonly selector: Selector | undefined;
  /** Where a package of mine names it. */
  readonly origin: Origin | undefined;
}

/** The options that hold a member of a chain. */
export interface Entry {
  readonly held: Dependency;
  readonly causes: readonly Cause[];
}

export interface Way {
  readonly reach: Reach;
  /** From the root, which is not among them. */
  readonly links: readonly Link[];
  readonly entry: Entry | undefined;
}

export class Reasons {
  private readonly options = [new Map<Dependency, Cause[]>(), new Map<Dependency, Cause[]>()];

  constructor(private readonly needs: Needs) {}

  waysTo(end: Dependency): Way[] {
    const said = new Set<Dependency>();
    return this.needs.chains.ways(end).map(({ reach, chain }) => {
      const members = chain
        .slice(1)
        .reverse()
        .filter((member) => !said.has(member));
      const entry = this.entryAmong(members, false) ?? (said.size === 0 ? this.entryAmong(members, true) : undefined);
      if (entry) said.add(entry.held);
      return { reach, entry, links: chain.slice(1).map((_, at) => this.link(chain.slice(0, at + 2))) };
    });
  }

  /** The option nearest to the end says the most: `environment.etc` holds every unit, but one service holds nginx. */
  private entryAmong(members: readonly Dependency[], isLastResort: boolean): Entry | undefined {
    if (this.needs.whole === undefined) return undefined;
    const known = this.options[Number(isLastResort)];
    for (const held of members) {
      const causes = known.get(held) ?? optionsFor(this.needs, held, isLastResort);
      known.set(held, causes);
      if (causes.length > 0) return { held, causes };
    }
    return undefined;
  }

  private link(chain: Chain): Link {
    const [user, dependency] = chain.slice(-2);
    const use = this.needs.chains.use(user, dependency);
    const selector = this.needs.selectorAlong(chain);
    return { ...use, ...wordingFor(user)(dependency, use), dependency, selector, origin: this.mention(chain) };
  }

  private mention(chain: Chain): Origin | undefined {
    const { scope, whole, chains } = this.needs;
    const [user, dependency] = chain.slice(-2);
    const selector = whole && chains.isAssembly(user) ? undefined : this.needs.selectorAlong(chain.slice(0, -1));
    const value = selector && attempt(() => scope.valueAt(selector));
    if (selector === undefined || value instanceof NixError) return undefined;
    // A shell without a name has its position in `mkShell`.
    const binding = chain.length === 2 ? definitionOf(scope, selector)?.at : undefined;
    const places = [packagePosition(scope, attribute(scope.evaluator, value, "meta")), binding];
    const start = places.find((at) => at && scope.opened.isMine(at.file.name));
    const at = start && mentionNear(start, wordsFor(dependency));
    return at && originAt(scope, at);
  }
}
