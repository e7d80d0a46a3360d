import { ROOT, type Selector } from "../../shared/selectors/selector.ts";
import { lineOf } from "../prompt/line.ts";
import { searchList } from "../state/focus.ts";
import { frameOf, subjectOf } from "../state/row.ts";
import { type Action, clamp, type SearchMode, type State, say } from "../state/state.ts";
import { attempt, Unanswered } from "../state/wait.ts";
import { copySelector } from "./copy.ts";
import { jumpTo } from "./goto.ts";
import { remember } from "./prompt.ts";

const BLIND_WAIT_MS = 10_000;

export const startSearch: Action = (state) => ({ ...state, mode: { kind: "search", line: lineOf("") } });

export const searchBase = ({ view }: State): Selector =>
  subjectOf(view.top) || frameOf(view.top) ? ROOT : view.top.selector;

/** Acts once the hits are those for the typed text. With none so far, the index may still bring some. */
const withHits =
  (act: (state: State, mode: SearchMode) => State): Action =>
  (state) => {
    const { mode, searchProgress } = state;
    if (mode.kind !== "search") return state;
    const isCurrent = mode.results?.query === mode.line.text;
    if (isCurrent && searchList(mode).hits.length > 0) return act(state, mode);
    const phase = searchProgress?.phase;
    if (mode.line.text.trim() === "" || phase === "failed") return state;
    if (isCurrent && phase === "done") return say(state, "nothing matches", "warning");
    throw new Unanswered();
  };

export const chooseSearchHit = (by: number): Action =>
  withHits((state, mode) => {
    const { hits, chosen } = searchList(mode);
    return { ...state, mode: { ...mode, chosen: hits[clamp(chosen + by, 0, hits.length - 1)] } };
  });

const openHit = withHits((state, mode) => {
  const { hits, chosen } = searchList(mode);
  return attempt(remember(state, mode), (current) => jumpTo(current, hits[chosen].selector));
});

/** Whether the best hit so far may yet be beaten by a name that is not indexed. */
function mayImprove({ searchProgress }: State, { line, results }: SearchMode): boolean {
  const isIndexingNames = ["opening", "names"].includes(searchProgress?.phase ?? "opening");
  return isIndexingNames && results?.hits[0]?.label.text !== line.text.trim();
}

/** An Enter typed before any hit was seen means the best hit, so it gives a young index some time to find that. */
export function acceptSearch(state: State): State {
  if (state.mode.kind !== "search" || state.mode.results?.query === state.mode.line.text) return openHit(state);
  const deadline = state.now + BLIND_WAIT_MS;
  const whenRipe = withHits((current, mode) => {
    if (current.now < deadline && mayImprove(current, mode)) throw new Unanswered();
    return openHit(current);
  });
  return attempt(state, whenRipe);
}

export const copySearchHit = withHits(copySelector("rfc"));
