// Aligns two sequences by Myers' shortest edit script. Its cost is the length times the number of edits, so a stretch
// with too many edits is first split at the items that occur once on each side, as patience diff does.

type Match = readonly [left: number, right: number];

const MAX_EDITS = 600;

/** The matches on a shortest edit script, or undefined when it is longer than `MAX_EDITS`. */
function shortestScript<Key>(left: readonly Key[], right: readonly Key[]): Match[] | undefined {
  // rounds[d][k + d] is how far along `left` d edits reach on the diagonal k = x - y.
  const rounds: Int32Array[] = [];
  const comesFromAbove = (d: number, k: number): boolean =>
    k === -d || (k !== d && rounds[d - 1][k + d - 2] < rounds[d - 1][k + d]);
  const start = (d: number, k: number): number => {
    if (d === 0) return 0;
    return comesFromAbove(d, k) ? rounds[d - 1][k + d] : rounds[d - 1][k + d - 2] + 1;
  };
  const walkBack = (edits: number, diagonal: number): Match[] => {
    const matches: Match[] = [];
    for (let d = edits, k = diagonal; d >= 0; d--) {
      for (let x = rounds[d][k + d] - 1, first = start(d, k); x >= first; x--) matches.push([x, x - k]);
      if (d > 0) k += comesFromAbove(d, k) ? 1 : -1;
    }
    return matches.reverse();
  };
  for (let d = 0; d <= MAX_EDITS; d++) {
    rounds.push(new Int32Array(2 * d + 1));
    for (let k = -d; k <= d; k += 2) {
      let x = start(d, k);
      while (x < left.length && x - k < right.length && left[x] === right[x - k]) x++;
      rounds[d][k + d] = x;
      if (x >= left.length && x - k >= right.length) return walkBack(d, k);
    }
  }
  return undefined;
}

function uniquePositions<Key>(keys: readonly Key[]): Map<Key, number> {
  const positions = new Map<Key, number>();
  keys.forEach((key, at) => void positions.set(key, positions.has(key) ? -1 : at));
  return positions;
}

/** The longest run, in order on both sides, of keys that each side has once. */
function anchors<Key>(left: readonly Key[], right: readonly Key[]): Match[] {
  type Link = { readonly match: Match; readonly before: Link | undefined };
  const onRight = uniquePositions(right);
  const tails: Link[] = [];
  for (const [key, x] of uniquePositions(left)) {
    const y = onRight.get(key) ?? -1;
    if (x < 0 || y < 0) continue;
    let low = 0;
    for (let high = tails.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (tails[middle].match[1] < y) low = middle + 1;
      else high = middle;
    }
    tails[low] = { match: [x, y], before: tails[low - 1] };
  }
  const run: Match[] = [];
  for (let link = tails.at(-1); link; link = link.before) run.push(link.match);
  return run.reverse();
}

/** A stretch between two matches: what only the left has, and what only the right has. Ends are exclusive. */
export interface Gap {
  readonly left: number;
  readonly leftEnd: number;
  readonly right: number;
  readonly rightEnd: number;
}

function gapsBetween(matches: readonly Match[], within: Gap): Gap[] {
  const gaps: Gap[] = [];
  let { left, right } = within;
  const end: Match = [within.leftEnd - within.left, within.rightEnd - within.right];
  for (const [x, y] of [...matches, end]) {
    const gap = { left, leftEnd: within.left + x, right, rightEnd: within.right + y };
    if (gap.leftEnd > left || gap.rightEnd > right) gaps.push(gap);
    left = gap.leftEnd + 1;
    right = gap.rightEnd + 1;
  }
  return gaps;
}

/** Where two sequences differ, in order. Everything between the gaps is equal. */
export function align<Key>(left: readonly Key[], right: readonly Key[]): Gap[] {
  const whole = { left: 0, leftEnd: left.length, right: 0, rightEnd: right.length };
  const matches = shortestScript(left, right);
  if (matches) return gapsBetween(matches, whole);
  return gapsBetween(anchors(left, right), whole).flatMap((gap) => {
    const inner = shortestScript(left.slice(gap.left, gap.leftEnd), right.slice(gap.right, gap.rightEnd));
    return gapsBetween(inner ?? [], gap);
  });
}
