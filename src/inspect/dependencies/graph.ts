// Everything that a build needs: the closure of its `.drv`, as `nix-store --query --requisites` lists it.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Derivation } from "../../../evaluator/store/derivation.ts";
import { isDrvPath, storeName } from "../recipes/settings.ts";

export class Dependency {
  readonly needs: Dependency[] = [];
  readonly neededBy: Dependency[] = [];

  constructor(
    /** A `.drv` or a source. Empty for a root that is no store object, such as a string. */
    readonly path: Bytes,
    readonly name: string,
    readonly record: Derivation | undefined,
    readonly index: number,
  ) {}
}

export class Graph {
  /** Nearest first, from the root. */
  readonly all: readonly Dependency[];
  readonly root: Dependency;
  private readonly byPath = new Map<Bytes, Dependency>();
  private readonly totals = new Map<Dependency, number>();
  private readonly owned = once(() => this.countOwned());

  /** Starts at a store object, or at something of that name which needs several. */
  constructor(
    readonly ev: Evaluator,
    start: Bytes | { readonly name: string; readonly paths: readonly Bytes[] },
  ) {
    const all: Dependency[] = [];
    const add = (path: Bytes, name = storeName(path)): Dependency => {
      const added = new Dependency(path, name, isDrvPath(path) ? ev.store.derivation(path) : undefined, all.length);
      this.byPath.set(path, added);
      all.push(added);
      return added;
    };
    this.root = typeof start === "string" ? add(start) : add("", start.name);
    for (const user of all) {
      ev.tick(5);
      for (const path of user === this.root && typeof start !== "string"
        ? start.paths
        : ev.store.references(user.path)) {
        // A path of the real store may refer to itself.
        if (path === user.path) continue;
        const needed = this.byPath.get(path) ?? add(path);
        user.needs.push(needed);
        needed.neededBy.push(user);
      }
    }
    this.all = all;
  }

  at(path: Bytes): Dependency | undefined {
    return this.byPath.get(path);
  }

  /** How many others it needs, directly or not. */
  totalBelow(start: Dependency): number {
    const known = this.totals.get(start);
    if (known !== undefined) return known;
    const isSeen = new Uint8Array(this.all.length);
    const found = [start];
    for (const { needs } of found) {
      for (const needed of needs) {
        if (isSeen[needed.index] === 0) found.push(needed);
        isSeen[needed.index] = 1;
      }
    }
    this.ev.tick(found.length >> 4);
    this.totals.set(start, found.length - 1);
    return found.length - 1;
  }

  /** How many of those the root needs only through it. */
  ownedBy(dependency: Dependency): number {
    return this.owned()[dependency.index];
  }

  /** Sizes in the dominator tree. Without circles, a node's dominator is the deepest one common to all of its users. */
  private countOwned(): Int32Array {
    const table = (): Int32Array => new Int32Array(this.all.length);
    const [dominator, depth, usersDone, owned] = [table(), table(), table(), table()];
    const common = (left: number, right: number): number => {
      let [a, b] = [left, right];
      while (a !== b) {
        if (depth[a] > depth[b]) a = dominator[a];
        else b = dominator[b];
      }
      return a;
    };
    const order = [this.root];
    for (const user of order) {
      for (const needed of user.needs) {
        const { index } = needed;
        dominator[index] = usersDone[index] === 0 ? user.index : common(dominator[index], user.index);
        if (++usersDone[index] < needed.neededBy.length) continue;
        depth[index] = depth[dominator[index]] + 1;
        order.push(needed);
      }
    }
    for (const { index } of order.slice(1).reverse()) owned[dominator[index]] += owned[index] + 1;
    return owned;
  }
}
