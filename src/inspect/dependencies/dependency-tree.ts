// What a value needs, a level at a time. A dependency that several need stands under each of them.

import { once } from "../../../evaluator/base/once.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { NameFilter } from "../../shared/matching/filter.ts";
import type { Card } from "../../shared/protocol/card.ts";
import type { Trail, TreeHit, TreeListing, TreeRow } from "../../shared/protocol/tree.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { span } from "../../shared/text/styled.ts";
import type { Tree } from "../trees/tree.ts";
import { dependencyCard } from "./card.ts";
import { type Chain, REACHES } from "./chains.ts";
import type { Dependency } from "./graph.ts";
import type { Needs } from "./needs.ts";
import { wordingFor } from "./uses.ts";

/** By name and not by hash, so that a place outlasts an edit. */
function idOf(user: Dependency, needed: Dependency): string {
  const ordinal = user.needs.filter(({ name }) => name === needed.name).indexOf(needed);
  return ordinal === 0 ? needed.name : `${needed.name} ${ordinal + 1}`;
}

export class DependencyTree implements Tree {
  private readonly searchable = once(() => {
    const { graph, chains } = this.needs();
    const rank = (each: Dependency): number => REACHES.indexOf(chains.reachOf(each));
    const all = graph.all.slice(1).sort((left, right) => rank(left) - rank(right));
    return { all, filter: new NameFilter(all.map(({ name }) => name)) };
  });

  constructor(
    private readonly needs: () => Needs,
    private readonly selector: Selector,
  ) {}

  list(trail: Trail): TreeListing {
    const { graph, chains } = this.needs();
    const chain = this.follow(trail);
    const user = chain[chain.length - 1];
    const isForBuild = (needed: Dependency): number => Number(chains.use(user, needed).isForBuild);
    // From a command line, the file that it names is what one came for.
    const isFile = (needed: Dependency): number => Number(user.path === "" && chains.isAssembly(needed));
    const sorted = user.needs.toSorted(
      (left, right) =>
        isForBuild(left) - isForBuild(right) ||
        isFile(right) - isFile(left) ||
        graph.totalBelow(right) - graph.totalBelow(left) ||
        (left.name < right.name ? -1 : 1),
    );
    const wording = wordingFor(user);
    const rows = sorted.map((needed) => this.row([...chain, needed], wording));
    if (trail.length > 0) return { row: this.row(chain), rows };
    const count = `${counted(graph.all.length - 1, "dependency", "dependencies")} to build`;
    const row = {
      id: "",
      label: span(user.name, "strong"),
      summary: [],
      expandable: true,
      selector: this.needs().selector,
    };
    return { row, rows, count, isSearchable: true };
  }

  card(trail: Trail, full: boolean): Card {
    return dependencyCard(this.needs(), this.follow(trail), full);
  }

  find(query: string, limit: number): TreeHit[] {
    const { chains } = this.needs();
    const { all, filter } = this.searchable();
    return filter
      .rank(query)
      .slice(0, limit)
      .map((at) => {
        const [{ chain }] = chains.ways(all[at]);
        return { trail: chain.slice(1).map((needed, above) => idOf(chain[above], needed)), row: this.row(chain) };
      });
  }

  private follow(trail: Trail): Chain {
    const chain = [this.needs().graph.root];
    for (const id of trail) {
      const user = chain[chain.length - 1];
      const needed = user.needs.find((each) => id.startsWith(each.name) && idOf(user, each) === id);
      if (needed === undefined) throw new NixError(`${user.name} does not need ${id}`);
      chain.push(needed);
    }
    return chain;
  }

  private row(chain: Chain, wording = wordingFor(chain[chain.length - 2])): TreeRow {
    const needs = this.needs();
    const [user, needed] = chain.slice(-2);
    const use = needs.chains.use(user, needed);
    const total = needs.graph.totalBelow(needed);
    const facts = [
      total > 0 && `needs ${counted(total, "", "").trim()}`,
      needed.neededBy.length > 1 && `shared by ${counted(needed.neededBy.length, "", "").trim()}`,
      wording(needed, use).how,
    ];
    return {
      id: idOf(user, needed),
      label: span(needed.name, use.isForBuild ? "dim" : "name"),
      summary: [span(facts.filter(Boolean).join(" · "), "dim")],
      sign: needed.neededBy.length > 1 ? span("*", "dim") : undefined,
      expandable: total > 0,
      selector: needs.selectorAlong(chain),
      why: { kind: "chain", selector: this.selector, path: needed.path },
    };
  }
}
