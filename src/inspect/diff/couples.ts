// Decides which thing on the left became which on the right, where their names do not tell.
import type { Sides } from "./pair.ts";

export interface Matching<T> {
  readonly couples: Sides<T>[];
  readonly only: Sides<T[]>;
}

/** What is known of an item. The more that two have in common, the likelier it is that one became the other. */
export type Features<T> = (item: T, side: 0 | 1) => readonly string[];

/** Beyond this many possible couples of one name, they are taken in order. */
const MAX_COUPLES = 40_000;

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return groups;
}

function mostAlike<T>([lefts, rights]: Sides<readonly T[]>, featuresOf: Features<T>): Sides<T>[] {
  const possible = lefts.length * rights.length;
  if (possible <= 1 || possible > MAX_COUPLES) {
    return lefts.slice(0, rights.length).map((left, at) => [left, rights[at]]);
  }
  const theirs = rights.map((right) => new Set(featuresOf(right, 1)));
  const scored = lefts.flatMap((left, x) => {
    const own = [...new Set(featuresOf(left, 0))];
    return theirs.map((other, y) => {
      const shared = own.filter((feature) => other.has(feature)).length;
      return { x, y, score: shared / Math.max(1, own.length + other.size - shared) };
    });
  });
  const [takenLeft, takenRight] = [new Set<number>(), new Set<number>()];
  return scored
    .sort((a, b) => b.score - a.score)
    .filter(({ x, y }) => !takenLeft.has(x) && !takenRight.has(y) && takenLeft.add(x) && takenRight.add(y))
    .sort((a, b) => a.x - b.x)
    .map(({ x, y }) => [lefts[x], rights[y]]);
}

/** Couples by each key in turn, and of several with one key those most alike. The couples of a key keep the left's order. */
export function couple<T>(
  items: Sides<readonly T[]>,
  keys: readonly ((item: T, side: 0 | 1) => string)[],
  featuresOf: Features<T>,
): Matching<T> {
  const couples: Sides<T>[] = [];
  let [lefts, rights] = [[...items[0]], [...items[1]]];
  for (const key of keys) {
    const waiting = groupBy(rights, (item) => key(item, 1));
    const groups = [...groupBy(lefts, (item) => key(item, 0))];
    const partners = new Map(
      groups.flatMap(([name, group]) => mostAlike([group, waiting.get(name) ?? []], featuresOf)),
    );
    const taken = new Set(partners.values());
    for (const left of lefts) if (partners.has(left)) couples.push([left, partners.get(left) as T]);
    [lefts, rights] = [lefts.filter((item) => !partners.has(item)), rights.filter((item) => !taken.has(item))];
  }
  return { couples, only: [lefts, rights] };
}
