// The actions that keys are bound to, by the names that ../keys/table.ts uses.

import type { ActionName } from "../keys/table.ts";
import { EDITS, type Edit } from "../prompt/line.ts";
import { type Action, emit, type State } from "../state/state.ts";
import { treeHeight } from "../state/viewport.ts";
import { popView } from "../state/views.ts";
import { deleteBookmark, listBookmarks, openBookmark, toggleBookmark } from "./bookmarks.ts";
import { allowBuild, escapeKey, interrupt, quit, refuseBuild } from "./cancel.ts";
import { markOrCompare } from "./compare.ts";
import { copyName, copySelector, copyValue, editDefinition, printSelector } from "./copy.ts";
import { acceptExpression, cycleCompletion, startApplying, startExpression } from "./expression.ts";
import { acceptFilter, startFilter, visitHit } from "./filter.ts";
import { back, forward, toCounterpart } from "./goto.ts";
import { reload } from "./load.ts";
import { choose } from "./mouse.ts";
import { byPages, byRows, nextSibling, previousSibling, toFirst, toLast } from "./move.ts";
import { close, open, toggle, zoomIn } from "./open.ts";
import { backToTree, scrollDetail, scrollPage, showPage } from "./pager.ts";
import { editLine, recall } from "./prompt.ts";
import { acceptSearch, copySearchHit, startSearch } from "./search.ts";

function accept(state: State): State {
  if (state.mode.kind === "filter") return acceptFilter(state);
  return state.mode.kind === "search" ? acceptSearch(state) : acceptExpression(state);
}

const edits = Object.fromEntries(Object.entries(EDITS).map(([name, edit]) => [name, editLine(edit)])) as Record<
  Edit,
  Action
>;

export const ACTIONS: Readonly<Record<ActionName, Action>> = {
  down: byRows(1),
  up: byRows(-1),
  nextSibling,
  previousSibling,
  first: toFirst,
  last: toLast,
  halfPageDown: byPages(0.5),
  halfPageUp: byPages(-0.5),
  pageDown: byPages(1),
  pageUp: byPages(-1),

  open,
  close,
  toggle,
  zoomIn,
  zoomOut: popView,
  details: showPage("value"),
  detailDown: scrollDetail(3),
  detailUp: scrollDetail(-3),

  filter: startFilter,
  nextHit: visitHit(1),
  previousHit: visitHit(-1),
  search: startSearch,
  expression: startExpression,
  back,
  forward,
  bookmark: toggleBookmark,
  bookmarks: listBookmarks,
  counterpart: toCounterpart,

  copyRfc: copySelector("rfc"),
  copyNix: copySelector("nix"),
  copyAttr: copySelector("attr"),
  copyCommand: copySelector("command"),
  copyValue: copyValue("nix"),
  copyJson: copyValue("json"),
  copyRaw: copyValue("raw"),
  copyName,
  print: printSelector,

  apply: startApplying,
  diff: markOrCompare,
  edit: editDefinition,
  reload: (state) => reload(state, true),

  lineDown: scrollPage(1),
  lineUp: scrollPage(-1),
  textHalfDown: scrollPage(0, 0.5),
  textHalfUp: scrollPage(0, -0.5),
  textPageDown: scrollPage(0, 1),
  textPageUp: scrollPage(0, -1),
  textStart: scrollPage(Number.NEGATIVE_INFINITY),
  textEnd: scrollPage(Number.POSITIVE_INFINITY),
  leave: backToTree,

  openBookmark,
  deleteBookmark,
  allowBuild,
  refuseBuild,

  accept,
  chooseNext: (state) => choose(state, 1),
  choosePrevious: (state) => choose(state, -1),
  chooseNextPage: (state) => choose(state, treeHeight(state)),
  choosePreviousPage: (state) => choose(state, -treeHeight(state)),
  copyHit: copySearchHit,
  complete: cycleCompletion(1),
  completeBack: cycleCompletion(-1),
  older: recall(1),
  newer: recall(-1),
  ...edits,

  escape: escapeKey,
  interrupt,
  log: showPage("log"),
  help: showPage("help"),
  redraw: (state) => emit(state, { kind: "redraw" }),
  suspend: (state) => emit(state, { kind: "suspend" }),
  quit,
};
