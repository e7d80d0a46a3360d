// The generated files that changed: those that a configuration installs, by the names that they will have, and then the
// scripts and texts that those refer to, by their names in the store.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { agree, both, bothAre, isThere, SIDES, type Sides } from "../diff/pair.ts";
import type { Entry } from "../diff/report.ts";
import { sourcePair } from "../diff/sources.ts";
import { type DiffLine, textVerdict, withoutHashes } from "../diff/text.ts";
import { isDrvPath } from "../recipes/settings.ts";
import type { Bench } from "./findings.ts";
import { askBoth } from "./link.ts";
import { detailsOf, type Sorted } from "./parts.ts";
import type { Contents } from "./side/likeness.ts";
import type { Mask } from "./side/mask.ts";
import type { InstalledFile, Novelty } from "./side/side.ts";

/** systemd's units name these only to be restarted when another file changes. */
const TRIGGERS = /^X-(Restart|Reload)-Triggers/;
const LONG_JSON = /^[[{].{120,}\n?$/;

/** JSON in one line is given a line for each member. It stays bytes, since JSON's own characters are ASCII. */
function unfolded(text: Bytes): Bytes {
  if (!LONG_JSON.test(text)) return text;
  try {
    return `${JSON.stringify(JSON.parse(text), undefined, 2)}\n`;
  } catch {
    return text;
  }
}

/** A script is mostly what it reads. */
const fullText = ({ text, ingredients }: Contents): Bytes =>
  [...ingredients.map((each) => each.text), text]
    .map((each) => each.replace(/[^\n]$/, ingredients.length > 0 ? "$&\n" : "$&"))
    .join("");

export class FileChanges {
  /** The parts that are told of under an installed name, by their paths and by their names. */
  private readonly told = both(SIDES, () => new Set<string>());

  constructor(
    private readonly bench: Bench,
    private readonly mask: Mask,
  ) {}

  find({ couples, only }: Sorted): Entry[] {
    const files = askBoth(this.bench.links, (link) => link.ask("installedFiles"));
    const names = [...new Set([...files[0].keys(), ...files[1].keys()])].sort();
    const installed = names.flatMap((name) => this.installed(readable(name), [files[0].get(name), files[1].get(name)]));
    const isLeft = ({ path, name, kind, isNear }: Novelty, side: 0 | 1): boolean =>
      isNear && kind !== "package" && !TRIGGERS.test(name) && !this.told[side].has(path) && !this.told[side].has(name);
    const others = [
      ...couples
        .filter((parts) => SIDES.some((side) => isLeft(parts[side], side)))
        .flatMap((parts) => this.changed(parts)),
      ...SIDES.flatMap((side) =>
        only[side].filter((part) => isLeft(part, side)).flatMap((part) => this.lone(part, side)),
      ),
    ];
    // One folder may be in the store twice, through two filters.
    const distinct = new Map(others.map((entry) => [JSON.stringify(entry), entry]));
    return [...installed, ...[...distinct.values()].sort((a, b) => (a.path < b.path ? -1 : 1))];
  }

  private contents(side: 0 | 1, path: Bytes | undefined): Contents | undefined {
    return path !== undefined && isDrvPath(path) ? this.bench.links[side].ask("contents", path)() : undefined;
  }

  private installed(name: string, files: Sides<InstalledFile | undefined>): Entry[] {
    if (agree(both(files, (file) => file?.path))) return [];
    const texts = both(SIDES, (side) => {
      const file = files[side];
      return file && (this.contents(side, file.giver) ?? this.sourceText(side, file.path));
    });
    const entries = this.installedEntries(name, files, texts);
    for (const side of entries.length > 0 ? SIDES : []) {
      const parts = [files[side]?.giver, ...(texts[side]?.ingredients.map((each) => each.name) ?? [])];
      for (const part of parts.filter(isThere)) this.told[side].add(part);
    }
    return entries;
  }

  private installedEntries(
    name: string,
    files: Sides<InstalledFile | undefined>,
    texts: Sides<Contents | undefined>,
  ): Entry[] {
    const present = bothAre(files, isThere);
    if (!present) return [this.alone(name, files[0] ? 0 : 1, texts[0] ?? texts[1], (files[0] ?? files[1])?.path ?? "")];
    const known = bothAre(texts, isThere);
    if (known) return this.textEntries(name, both(known, fullText));
    const paths = both(present, ({ path }) => path);
    if (present.every(({ giver }) => giver === undefined || !isDrvPath(giver))) return this.sourceEntries(name, paths);
    return this.textEntries(name, paths);
  }

  private sourceText(side: 0 | 1, path: Bytes): Contents | undefined {
    const text = this.bench.shelves[side].text(path);
    return text === undefined ? undefined : { text, isItself: true, ingredients: [] };
  }

  private changed(parts: Sides<Novelty>): Entry[] {
    const [{ name, kind }, paths] = [parts[1], both(parts, ({ path }) => path)];
    // A whole nixpkgs, as the flake registry names it, is told of as an input.
    const isInput = (): boolean => name === "source" && this.bench.shelves[1].files(paths[1]) === undefined;
    if (kind === "source") return isInput() ? [] : this.sourceEntries(name, paths);
    const texts = bothAre(
      both(SIDES, (side) => this.contents(side, paths[side])?.text),
      isThere,
    );
    const entries = texts ? this.textEntries(name, texts) : [];
    if (entries.length > 0) return entries;
    const summary = kind === "download" ? "is another download" : "is built in another way";
    return [{ path: name, change: "changed", summary, changes: detailsOf(this.bench, paths) }];
  }

  /** Of the helpers that come and go with a service, only those with a text of their own are worth a line. */
  private lone({ name, kind, path }: Novelty, side: 0 | 1): Entry[] {
    const contents = kind === "source" ? this.sourceText(side, path) : this.contents(side, path);
    return contents?.isItself ? [this.alone(name, side, contents, path)] : [];
  }

  private alone(name: string, side: 0 | 1, contents: Contents | undefined, path: Bytes): Entry {
    const change = side === 0 ? "removed" : "added";
    const text = contents?.isItself ? contents.text : contents?.ingredients.map((each) => each.text).join("\n");
    if (!text) return { path: name, change, summary: contents?.isItself ? "empty" : withoutHashes(readable(path)) };
    const lines = withoutHashes(readable(text)).replace(/\n$/, "").split("\n");
    const shown = lines.map((line): DiffLine => ({ change, text: line }));
    return { path: name, change, summary: counted(lines.length, "line"), lines: shown };
  }

  private sourceEntries(name: string, paths: Sides<Bytes>): Entry[] {
    return this.bench.entriesOf(sourcePair(this.bench.shelves, name, paths), name);
  }

  /** A line that only follows from an upgrade is taken as it is now, on both sides. */
  private textEntries(name: string, texts: Sides<Bytes>): Entry[] {
    if (agree(both(texts, this.mask))) return [];
    const spread = both(texts, unfolded);
    const [before, after] = agree(both(spread, this.mask)) ? texts : spread;
    const now = new Map(after.split("\n").map((line) => [this.mask(line), line]));
    const old = before.split("\n").map((line) => now.get(this.mask(line)) ?? line);
    const values = both([old.join("\n"), after], readable);
    return this.bench.entriesOf(
      { label: name, values: [old.join("\n"), after], manner: {}, verdict: textVerdict(values) },
      name,
    );
  }
}
