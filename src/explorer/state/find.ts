// Looking for text on a full-screen page. The page is searched as it is laid out, so a hit may run over a line's end.
import { type Line, type Span, span } from "../../shared/text/styled.ts";
import { pageText, type Scrolled, scrolled } from "./detail.ts";
import { type PagerMode, pagerOf, type State } from "./state.ts";

const MAX_HITS = 10_000;

/** Offsets into the page's lines, joined by newlines. */
interface Hit {
  readonly from: number;
  readonly to: number;
  readonly line: number;
}

interface Page {
  readonly text: string;
  /** Of each line. */
  readonly starts: readonly number[];
  query?: string;
  hits: readonly Hit[];
}

const pages = new WeakMap<readonly Line[], Page>();

function pageOf(lines: readonly Line[]): Page {
  const known = pages.get(lines);
  if (known) return known;
  const texts = lines.map((line) => line.map(({ text }) => text).join(""));
  const starts = [0];
  for (const text of texts) starts.push(starts[starts.length - 1] + text.length + 1);
  const page = { text: texts.join("\n"), starts, hits: [] };
  pages.set(lines, page);
  return page;
}

/** The query's own letters, in any case unless it has a capital. */
function patternOf(query: string): RegExp {
  const parts = (query.match(/\s+|./gsu) ?? []).map((part) =>
    part.trim() === "" ? "\\s+" : part.replace(/[\\^$.*+?()[\]{}|/]/, "\\$&"),
  );
  return new RegExp(parts.join("(?:\\n *)?"), query === query.toLowerCase() ? "giu" : "gu");
}

export function hitsIn(lines: readonly Line[], query: string): readonly Hit[] {
  const page = pageOf(lines);
  if (page.query === query) return page.hits;
  const hits: Hit[] = [];
  let line = 0;
  for (const { index: from, 0: text } of query.trim() === "" ? [] : page.text.matchAll(patternOf(query))) {
    while (page.starts[line + 1] <= from) line++;
    if (hits.push({ from, to: from + text.length, line }) === MAX_HITS) break;
  }
  return Object.assign(page, { query, hits }).hits;
}

/** The page at a hit: `by` hits on from the current one, or else the first from the top of the screen on. */
export function atHit(state: State, pager: PagerMode, query: string, by = 0): PagerMode {
  const { lines, start, height } = pageText(state, pager.page, pager.scroll);
  const hits = hitsIn(lines, query);
  if (hits.length === 0) return { ...pager, found: { query, at: 0 } };
  const isInSight = (hit: Hit | undefined): boolean =>
    hit !== undefined && hit.line >= start && hit.line < start + height;
  const current = by !== 0 && pager.found && isInSight(hits[pager.found.at]) ? pager.found.at : undefined;
  const below = Math.max(
    0,
    hits.findIndex(({ line }) => line >= start),
  );
  const at = ((current === undefined ? below + Math.min(0, by) : current + by) + hits.length) % hits.length;
  const scroll = isInSight(hits[at]) ? start : scrolled(lines, hits[at].line - Math.floor(height / 3), height).start;
  return { ...pager, scroll, found: { query, at } };
}

/** While the text is typed, the page follows it. */
export function shownPager(state: State): PagerMode | undefined {
  const { mode } = state;
  return mode.kind === "find" ? atHit(state, mode.pager, mode.line.text) : pagerOf(state);
}

function marked(line: Line, start: number, hits: readonly Hit[], current: Hit): Line {
  let offset = start;
  return line.flatMap(({ text, role }) => {
    const [from, to] = [offset, offset + text.length];
    offset = to;
    const pieces: Span[] = [];
    let done = 0;
    for (const hit of hits.filter((each) => each.from < to && each.to > from)) {
      const [begin, end] = [Math.max(0, hit.from - from), hit.to - from];
      pieces.push(
        span(text.slice(done, begin), role),
        span(text.slice(begin, end), hit === current ? "caret" : "match"),
      );
      done = end;
    }
    return [...pieces, span(text.slice(done), role)];
  });
}

/** With the hits in sight marked. */
export function markedPage(state: State, { page, scroll, found }: PagerMode): Scrolled {
  const text = pageText(state, page, scroll);
  if (!found) return text;
  const { lines, start, height } = text;
  const all = hitsIn(lines, found.query);
  const hits = all.filter(({ line }) => line >= start - 1 && line < start + height);
  const { starts } = pageOf(lines);
  const isInSight = (at: number): boolean => at >= start && at < start + height;
  return {
    ...text,
    lines: lines.map((line, at) => (isInSight(at) ? marked(line, starts[at], hits, all[found.at]) : line)),
  };
}
