// The actions that keys are bound to, by the names that ../keys/table.ts uses.

import type { ActionName } from "../keys/table.ts";
import { EDITS, type Edit } from "../prompt/line.ts";
import { type Action, emit, type State, TREE } from "../state/state.ts";
import { treeHeight } from "../state/viewport.ts";
import { popView } from "../state/views.ts";
import { attempt } from "../state/wait.ts";
import {
  acceptAnswer,
  askForInput,
  askForRevision,
  askForValue,
  showDependencies,
  showOverlays,
  showProfile,
  showWhy,
  toggleLog,
} from "./ask.ts";
import { deleteBookmark, listBookmarks, openBookmark, toggleBookmark } from "./bookmarks.ts";
import { allowBuild, escapeKey, interrupt, quit, refuseBuild } from "./cancel.ts";
import { chosenCommand, startCommands } from "./commands.ts";
import { markOrCompare } from "./compare.ts";
import { copyName, copySelector, copyValue, editDefinition, printSelector } from "./copy.ts";
import { acceptExpression, cycleCompletion, startApplying, startExpression } from "./expression.ts";
import { acceptFilter, startDeepFilter, startFilter, visitHit } from "./filter.ts";
import { acceptFinding, startFinding, visitFound } from "./find.ts";
import { foldAll, toggleMine, unfoldAll } from "./fold.ts";
import { back, forward, toCounterpart } from "./goto.ts";
import { reload } from "./load.ts";
import { choose } from "./mouse.ts";
import { byPages, byRows, nextSibling, previousSibling, toFirst, toLast } from "./move.ts";
import { close, open, toggle, zoomIn } from "./open.ts";
import { backToTree, scrollDetail, scrollPage, showPage } from "./pager.ts";
import { editLine, recall } from "./prompt.ts";
import { acceptSearch, copySearchHit, startSearch } from "./search.ts";

function accept(state: State): State {
  const { mode } = state;
  switch (mode.kind) {
    case "filter":
      return acceptFilter(state);
    case "search":
      return acceptSearch(state);
    case "ask":
      return acceptAnswer(state, mode);
    case "find":
      return acceptFinding(state, mode);
    case "commands": {
      const action = chosenCommand(mode);
      return action ? attempt({ ...state, mode: TREE }, ACTIONS[action]) : state;
    }
    default:
      return acceptExpression(state);
  }
}

function filter(state: State): State {
  const { mode } = state;
  if (mode.kind !== "pager") return startFilter(state);
  return mode.page === "help" ? startCommands(state) : startFinding(state, mode);
}

const toHit =
  (by: 1 | -1): Action =>
  (state) =>
    state.mode.kind === "pager" ? visitFound(state, state.mode, by) : visitHit(state, by);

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
  unfoldAll,
  foldAll,
  zoomIn,
  zoomOut: popView,
  details: showPage("value"),
  detailDown: scrollDetail(3),
  detailUp: scrollDetail(-3),

  filter,
  nextHit: toHit(1),
  previousHit: toHit(-1),
  search: (state) => startDeepFilter(state) ?? startSearch(state),
  mine: toggleMine,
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

  why: showWhy,
  dependencies: showDependencies,
  tryValue: askForValue,
  since: askForRevision,
  update: askForInput,
  overlays: showOverlays,
  log: toggleLog,
  profile: showProfile,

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
  help: showPage("help"),
  redraw: (state) => emit(state, { kind: "redraw" }),
  suspend: (state) => emit(state, { kind: "suspend" }),
  quit,
};
