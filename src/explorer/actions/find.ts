// `/`, `n` and `N` on a full-screen page.
import { lineOf } from "../prompt/line.ts";
import { cardProgress, pageText } from "../state/detail.ts";
import { atHit, hitsIn } from "../state/find.ts";
import { type FindMode, type PagerMode, type State, say } from "../state/state.ts";
import { need } from "../state/wait.ts";
import { awaitPage } from "./pager.ts";
import { remember } from "./prompt.ts";

export const startFinding = (state: State, pager: PagerMode): State => ({
  ...state,
  mode: { kind: "find", line: lineOf(""), pager },
});

function goToHit(state: State, pager: PagerMode, query: string, by: number): State {
  awaitPage(state, pager);
  const next = { ...state, mode: atHit(state, pager, query, by) };
  const isFound = hitsIn(pageText(state, pager.page, 0).lines, query).length > 0;
  // A later stage of the card may bring the text, as it does a generated file's.
  const { missing } = cardProgress(state, state.view.cursor, true);
  if (!isFound && missing && pager.page === "value") need(state, missing);
  return isFound ? next : say(next, `nothing matches ${query}`, "warning");
}

export function acceptFinding(state: State, mode: FindMode): State {
  const { line, pager } = mode;
  return line.text.trim() === "" ? { ...state, mode: pager } : goToHit(remember(state, mode), pager, line.text, 0);
}

export function visitFound(state: State, pager: PagerMode, by: 1 | -1): State {
  if (pager.found) return goToHit(state, pager, pager.found.query, by);
  return say(state, `no earlier search; ${state.keymap.name("filter", "pager")} starts one`);
}
