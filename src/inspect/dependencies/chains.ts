// The shortest ways from the root to a dependency. Without a build it is unknown what stays at run time, so the kinds
// of link on the way stand in for that.

import { once } from "../../../evaluator/base/once.ts";
import type { Dependency, Graph } from "./graph.ts";
import { type Use, type Uses, usesOf } from "./uses.ts";

/**
 * `direct`: the root refers to it, or one of the files that it is assembled from does. `linked`: reached without a
 * build's tool, source or check. `build`: anything.
 */
export const REACHES = ["direct", "linked", "build"] as const;
export type Reach = (typeof REACHES)[number];

/** From the root to a dependency, with both. */
export type Chain = readonly Dependency[];

interface Route {
  readonly reach: Reach;
  readonly chain: Chain;
}

const PROFILE = /^(system-path|user-environment|home-manager-path)$/;

export class Chains {
  private readonly uses = new Map<Dependency, Uses>();
  private readonly distances = REACHES.map((reach) => once(() => this.measure(reach)));

  constructor(private readonly graph: Graph) {}

  use(user: Dependency, needed: Dependency): Use {
    return this.usesOf(user).of(needed);
  }

  isAssembly(dependency: Dependency): boolean {
    return this.usesOf(dependency).isAssembly;
  }

  reachOf(dependency: Dependency): Reach {
    return REACHES.find((reach) => this.distance(dependency, reach) >= 0) ?? "build";
  }

  /** The number of links, or -1 where there is no chain of that reach. */
  distance({ index }: Dependency, reach: Reach): number {
    return this.distances[REACHES.indexOf(reach)]()[index];
  }

  /** Of equally short chains, one whose links are the likeliest to last. */
  private shortest(end: Dependency, reach: Reach): Chain | undefined {
    if (this.distance(end, reach) < 0) return undefined;
    const chain = [end];
    while (chain[0] !== this.graph.root) {
      const [needed, distance] = [chain[0], this.distance(chain[0], reach)];
      const cost = (user: Dependency): number =>
        REACHES.indexOf(this.use(user, needed).isForBuild ? "build" : this.reachOf(user)) * 2 +
        Number(!this.isAssembly(user));
      const users = needed.neededBy.filter(
        (user) => this.distance(user, reach) === distance - 1 && this.leads(user, needed, reach),
      );
      chain.unshift(users.reduce((best, user) => (cost(user) < cost(best) ? user : best)));
    }
    return chain;
  }

  /** The shortest chain that ends in one of the profiles which put programs on the PATH. */
  installing(end: Dependency): Chain | undefined {
    const chains = end.neededBy
      .filter(({ name }) => PROFILE.test(name))
      .map((profile) => this.shortest(profile, "direct"))
      .filter((chain) => chain && this.leads(chain[chain.length - 1], end, "direct")) as Chain[];
    return chains.sort((left, right) => left.length - right.length)[0]?.concat(end);
  }

  /** The chain that says the most, and then the shortest of all if that is shorter. */
  ways(end: Dependency): Route[] {
    const routes = REACHES.flatMap((reach) => {
      const chain = this.shortest(end, reach);
      return chain ? [{ reach, chain }] : [];
    });
    const telling = { reach: routes[0].reach, chain: this.throughProfile(routes[0].chain) };
    const shortest = routes.reduce((best, route) => (route.chain.length < best.chain.length ? route : best));
    return shortest.chain.length < telling.chain.length ? [telling, shortest] : [telling];
  }

  /** Where a member is installed, that it is says more than that some script names it. */
  private throughProfile(chain: Chain): Chain {
    for (let at = chain.length - 1; at > 0; at--) {
      const start = this.installing(chain[at]);
      if (start) return [...start, ...chain.slice(at + 1)];
    }
    return chain;
  }

  private usesOf(user: Dependency): Uses {
    const uses = this.uses.get(user) ?? usesOf(this.graph.ev, user);
    this.uses.set(user, uses);
    return uses;
  }

  private leads(user: Dependency, needed: Dependency, reach: Reach): boolean {
    if (reach === "build") return true;
    return (
      (reach === "linked" || user === this.graph.root || this.isAssembly(user)) && !this.use(user, needed).isForBuild
    );
  }

  private measure(reach: Reach): Int32Array {
    const { all, root } = this.graph;
    const distances = new Int32Array(all.length).fill(-1);
    distances[root.index] = 0;
    const reached = [root];
    for (const user of reached) {
      for (const needed of user.needs) {
        if (distances[needed.index] >= 0 || !this.leads(user, needed, reach)) continue;
        distances[needed.index] = distances[user.index] + 1;
        reached.push(needed);
      }
    }
    return distances;
  }
}
