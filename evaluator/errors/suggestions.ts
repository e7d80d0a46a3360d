import type { Bytes } from "../base/bytes.ts";
import { editDistance } from "../base/distance.ts";
import type { NixError } from "./error.ts";

const MAX_DISTANCE = 2;
const MAX_SUGGESTIONS = 5;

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
