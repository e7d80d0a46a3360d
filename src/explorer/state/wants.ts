// What the worker should be doing follows from the state alone: what an action waits for, then the focused value,
// then the rows in sight, and nothing else.
import { type Access, type Question, questionKey } from "../../shared/protocol/protocol.ts";
import { selectorKey } from "../../shared/selectors/selector.ts";
import { cardProgress } from "./detail.ts";
import { activeFilter, findQuestion, itemNamesQuestion } from "./filter.ts";
import { focusedRow, visibleRows } from "./focus.ts";
import { DRAWN, forget, isSettled, listingQuestion, previewQuestion } from "./known.ts";
import { layoutOf } from "./layout.ts";
import { isAmongHosts, isInModules, lineage, type Row, subjectOf } from "./row.ts";
import { type Known, pagerOf, type State, type Wanted } from "./state.ts";
import { unfoldingQuestions } from "./unfolding.ts";
import { allViews } from "./views.ts";
import { allWaits } from "./wait.ts";

/** From this stage on, a card is costly enough to come after the rows. */
const STORE_PATHS_STAGE = 2;
const KEPT_ANSWERS = 300;
const KEPT_CARDS = 20;

/** Quicker work shows no spinner, and is nothing that the user could mean to cancel. */
export const SPINNER_AFTER_MS = 150;

export const isSpinning = ({ now, wanted }: State, question: Question): boolean =>
  now - (wanted.get(questionKey(question))?.since ?? now) >= SPINNER_AFTER_MS;

/** The next thing to ask about the focused row. */
export function focusQuestion(state: State): Question | undefined {
  const pager = pagerOf(state);
  const row = focusedRow(state);
  if (!row || pager?.page === "help" || state.mode.kind === "commands") return undefined;
  const { missing } = cardProgress(state, row, pager !== undefined);
  const showsCard = pager !== undefined || layoutOf(state.size).detail !== undefined;
  return showsCard || missing?.kind === "preview" ? missing : undefined;
}

function filterQuestion(state: State): Question | undefined {
  const { mode, view } = state;
  if (mode.kind !== "filter") return undefined;
  if (!mode.within) return itemNamesQuestion(state, view.cursor.parent);
  return activeFilter(state) && findQuestion(mode.within, mode.line.text);
}

/** All that drawing a row takes. */
function rowQuestions(state: State, row: Row): Question[] {
  const { node, selector, key } = row;
  const questions: Question[] = node ? [] : [previewQuestion(row)];
  if (state.open.has(key) || key === state.view.top.key) questions.push(listingQuestion(state, row));
  if (!node && (isInModules(selector) || isAmongHosts(selector))) questions.push({ kind: "marks", selector });
  if (!node && state.load > 0) questions.push({ kind: "changed", selector });
  return questions;
}

export function withWants(state: State): State {
  const wanted = new Map<string, Wanted>();
  const want = (question: Question | undefined, urgent: boolean, access: Access = "none"): void => {
    const key = question && questionKey(question);
    if (!key || wanted.has(key) || isSettled(state, key)) return;
    wanted.set(key, { question, urgent, access, since: state.wanted.get(key)?.since ?? state.now });
  };

  for (const { question, access } of allWaits(state)) want(question, true, access);
  if (state.waiting?.essential) return { ...state, wanted };

  for (const row of lineage(state.view.cursor).slice(0, -1)) want(listingQuestion(state, row), true);
  const { mode } = state;
  if (mode.kind === "expression" && mode.applying) want({ kind: "arguments", selector: mode.applying }, true);
  want(filterQuestion(state), true);
  const focus = focusQuestion(state);
  const isLate = focus?.kind === "card" && focus.stage >= STORE_PATHS_STAGE;
  if (!isLate) want(focus, true);
  const aboutRows = visibleRows(state).flatMap((row) => rowQuestions(state, row));
  const isGarnish = ({ kind }: Question): boolean => kind === "changed" || kind === "marks";
  for (const question of aboutRows) if (!isGarnish(question)) want(question, false);
  want(focus, false);
  for (const question of unfoldingQuestions(state)) want(question, false);
  for (const question of aboutRows.filter(isGarnish)) want(question, false);
  return { ...state, wanted };
}

/** Bounds memory: keeps the listings that the views are made of, and the latest of the other answers. */
export function prune(state: State): State {
  if (allWaits(state).length > 0) return state;
  const answers = [...state.known.values()];
  const cards = answers.filter(({ question }) => question.kind === "card" || question.kind === "treeCard");
  const isCrowded = answers.length > 2 * KEPT_ANSWERS + state.open.size || cards.length > 2 * KEPT_CARDS;
  if (!isCrowded && answers.every(({ question }) => DRAWN.has(question.kind))) return state;

  const views = allViews(state);
  const previews = answers.filter(({ question }) => ["preview", "changed", "marks"].includes(question.kind));
  const recent = new Set([...previews.slice(-KEPT_ANSWERS), ...cards.slice(-KEPT_CARDS)]);
  const inUse = new Set([
    ...views.flatMap(({ cursor }) => lineage(cursor)).map((row) => questionKey(listingQuestion(state, row))),
    ...visibleRows(state).flatMap((row) => rowQuestions(state, row).map(questionKey)),
  ]);
  const subjects = new Set(views.map(({ top }) => JSON.stringify(subjectOf(top))));
  const isKept = (known: Known, key: string): boolean => {
    const { question } = known;
    if (question.kind === "tree") return subjects.has(JSON.stringify(question.subject));
    if (question.kind === "children" && state.open.has(selectorKey(question.selector))) return true;
    if (question.kind === "itemNames" || question.kind === "treeFind") return state.mode.kind === "filter";
    return question.kind === "arguments" ? state.mode.kind === "expression" : recent.has(known) || inUse.has(key);
  };
  return forget(state, (known, key) => !isKept(known, key));
}
