import type { Bytes } from "../base/bytes.ts";
import type { NixError } from "./error.ts";

const MAX_DISTANCE = 2;
const MAX_SUGGESTIONS = 5;

function editDistance(a: Bytes, b: Bytes): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

/** "Did you mean …?" for an error about a name, if a known name is close to it. */
export function suggestion({ misspelling }: NixError): Bytes | null {
  if (misspelling === null || misspelling.name.length > 200) return null;
  const { name } = misspelling;
  const close = misspelling
    .candidates()
    .filter((candidate) => Math.abs(candidate.length - name.length) <= MAX_DISTANCE)
    .map((candidate) => ({ candidate, distance: editDistance(name, candidate) }))
    .filter(({ distance }) => distance <= MAX_DISTANCE)
    .sort((a, b) => a.distance - b.distance || (a.candidate < b.candidate ? -1 : 1))
    .slice(0, MAX_SUGGESTIONS)
    .map(({ candidate }) => candidate);
  if (close.length === 0) return null;
  return close.length === 1
    ? `Did you mean ${close[0]}?`
    : `Did you mean one of ${close.slice(0, -1).join(", ")} or ${close.at(-1)}?`;
}
