import { showSelector } from "../../shared/selectors/format.ts";
import { type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import { hasValue } from "../state/row.ts";
import { type Action, clamp, emit, type State, say } from "../state/state.ts";
import { jumpTo } from "./goto.ts";

function toggle(state: State, selector: Selector): State {
  const others = state.bookmarks.filter((other) => selectorKey(other) !== selectorKey(selector));
  const isNew = others.length === state.bookmarks.length;
  const next = emit(
    { ...state, bookmarks: isNew ? [...others, selector] : others },
    { kind: "bookmark", selector, isSet: isNew },
  );
  return say(
    next,
    `${isNew ? "bookmarked" : "removed the bookmark"} ${showSelector(selector)}`,
    isNew ? "good" : "plain",
  );
}

export const toggleBookmark: Action = (state) => {
  const { cursor } = state.view;
  const isLasting = hasValue(cursor) && !cursor.selector.origin?.frame;
  return isLasting
    ? toggle(state, cursor.selector)
    : say(state, "no selector leads to this row, so it cannot be bookmarked");
};

export const listBookmarks: Action = (state) =>
  emit({ ...state, mode: { kind: "bookmarks", chosen: 0 } }, { kind: "readPlaces" });

export function chooseBookmark(state: State, by: number): State {
  const { mode, bookmarks } = state;
  if (mode.kind !== "bookmarks") return state;
  return { ...state, mode: { ...mode, chosen: clamp(mode.chosen + by, 0, bookmarks.length - 1) } };
}

const onChosen =
  (act: (state: State, selector: Selector) => State): Action =>
  (state) => {
    const selector = state.mode.kind === "bookmarks" ? state.bookmarks.at(state.mode.chosen) : undefined;
    return selector ? chooseBookmark(act(state, selector), 0) : state;
  };

export const openBookmark = onChosen(jumpTo);
export const deleteBookmark = onChosen(toggle);
