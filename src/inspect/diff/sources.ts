// Compares two files or folders by their contents.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { agree, both, bothAre, isThere, type Pair, SAME, SIDES, type Sides, settled, type Verdict } from "./pair.ts";
import type { Shelf } from "./recipe.ts";
import { textVerdict } from "./text.ts";

export const OTHER_CONTENTS: Verdict = { change: "changed", summary: "has other contents" };

function filePair(shelves: Sides<Shelf>, label: string, paths: Sides<Bytes>, hashes: Sides<string>): Pair {
  if (agree(both(hashes, (hash) => hash.replace(/^(executable|file) /, "")))) {
    const summary = hashes[1].startsWith("executable") ? "is now executable" : "is no longer executable";
    return settled(label, { change: "changed", summary });
  }
  const bytes = bothAre(
    both(SIDES, (side) => shelves[side].text(paths[side])),
    isThere,
  );
  if (!bytes || agree(bytes)) return settled(label, OTHER_CONTENTS);
  const texts = both(bytes, readable);
  return { label, values: texts, manner: {}, verdict: textVerdict(texts) };
}

export function sourcePair(shelves: Sides<Shelf>, label: string, paths: Sides<Bytes>): Pair {
  const listings = bothAre(
    both(SIDES, (side) => shelves[side].files(paths[side])),
    isThere,
  );
  if (!listings) return settled(label, agree(paths) ? SAME : OTHER_CONTENTS);
  const [left, right] = listings;
  const names = [...new Set([...left.keys(), ...right.keys()])].sort();
  const differing = names.filter((name) => left.get(name) !== right.get(name));
  const pairOf = (name: Bytes): Pair => {
    const hashes = bothAre([left.get(name), right.get(name)], isThere);
    if (!hashes) return settled(name === "" ? label : readable(name), { change: left.has(name) ? "removed" : "added" });
    if (name === "") return filePair(shelves, label, paths, hashes);
    const below = both(paths, (path) => `${path}/${name}`);
    return filePair(shelves, readable(name), below, hashes);
  };
  if (differing.length === 0) return settled(label, SAME);
  if (differing[0] === "") return differing.length === 1 ? pairOf("") : settled(label, OTHER_CONTENTS);
  return settled(label, {
    change: "changed",
    summary: counted(differing.length, "file differs", "files differ"),
    parts: () => ({ pairs: differing.map(pairOf), same: names.length - differing.length }),
  });
}
