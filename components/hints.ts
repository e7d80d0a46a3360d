// Which keys the line of hints offers: first those that fit the cursor's value, then those that always work.
import { showKey } from "../src/explorer/keys/keymap.ts";
import type { ActionName, Context } from "../src/explorer/keys/table.ts";
import { cardQuestion } from "../src/explorer/state/detail.ts";
import { answerTo, previewQuestion } from "../src/explorer/state/known.ts";
import { childByStep } from "../src/explorer/state/outline.ts";
import { isAmongHosts, isInModules, type Row, subjectOf } from "../src/explorer/state/row.ts";
import { contextOf, pagerOf, type State } from "../src/explorer/state/state.ts";
import { attrStep } from "../src/shared/selectors/selector.ts";

export interface Hint {
  readonly key: string;
  readonly text: string;
}

/** It is left out if `isApt` is given and false. */
type Offer = readonly [action: ActionName, text: string, isApt?: unknown];

const AFTER_PREFIX: Partial<Record<ActionName, string>> = {
  copyRfc: "path",
  copyNix: "nix",
  copyAttr: "-A",
  copyCommand: "command",
  copyValue: "value",
  copyJson: "json",
  copyRaw: "string",
  copyName: "name",
};

const isSystem = (state: State, row: Row | undefined): boolean =>
  row !== undefined && ["config", "options"].every((name) => childByStep(state, row, attrStep(name)));

function treeOffers(state: State): Offer[] {
  const { cursor, top, outer } = state.view;
  const preview = cursor.node ? undefined : answerTo(state, previewQuestion(cursor));
  const isOwnTree = !subjectOf(top);
  const isOption = isOwnTree && isInModules(cursor.selector);
  const isHost = isOwnTree && isAmongHosts(cursor.selector) && cursor.depth === 2;
  const [first] = cursor.selector.steps;
  return [
    ["why", "why", preview?.kind === "error" || cursor.given?.why],
    [
      "dependencies",
      "deps",
      preview?.kind === "derivation" || (preview?.kind === "string" && preview.text.includes("/nix/store/")),
    ],
    [
      "mine",
      state.onlyMine ? "all" : "mine",
      isOption || (isOwnTree && state.onlyMine) || isSystem(state, cursor.parent) || isHost,
    ],
    ["tryValue", "try", isOption],
    ["update", "update", isOwnTree && first?.kind === "attr" && first.name === "inputs"],
    ["apply", "apply", preview?.callable],
    ["diff", "compare", state.marked],
    ["edit", "edit", isOption || (!isOwnTree && answerTo(state, cardQuestion(cursor))?.definition)],
    ["escape", "back", !isOwnTree],
    ["copyRfc", "copy"],
    ["filter", "filter"],
    ["search", "search", isOwnTree],
    ["expression", "go to"],
    ["counterpart", "config/options", isOption],
    ["zoomOut", "out", outer && isOwnTree],
    ["help", "help"],
  ];
}

const GO: Offer = ["accept", "go"];

// biome-ignore format: a table
const OFFERS: Readonly<Record<Context, (state: State) => Offer[]>> = {
  tree: treeOffers,
  filter: () => [GO],
  find: () => [GO],
  search: () => [GO, ["copyHit", "copy"]],
  expression: () => [GO, ["complete", "complete"]],
  ask: () => [["accept", "compare"]],
  commands: () => [["accept", "run"]],
  pager: (state) => [["nextHit", "next", pagerOf(state)?.found], ["filter", "find"], ["copyRfc", "copy"], ["textPageDown", "more"], ["leave", "back"]],
  help: () => [["filter", "find and run an action"], ["textPageDown", "more"], ["leave", "back"]],
  bookmarks: () => [["openBookmark", "go"], ["deleteBookmark", "remove"], ["leave", "back"]],
  confirm: () => [["allowBuild", "build"], ["refuseBuild", "don't"]],
};

/** After the first key of a pair, the keys that may follow it. */
export function hintsFor(state: State): Hint[] {
  const { keymap, prefix } = state;
  const context = contextOf(state);
  if (prefix)
    return keymap
      .after(context, prefix)
      .map(([key, action]) => ({ key: showKey(key), text: AFTER_PREFIX[action] ?? action }));
  return OFFERS[context](state).flatMap((offer) => {
    const [action, text, isApt] = offer;
    const key = keymap.firstKey(action, context);
    if (key === undefined || (offer.length > 2 && !isApt)) return [];
    // The first key of the pairs that copy leads to their own hints.
    return [{ key: showKey(action === "copyRfc" ? key.replace(/(?<=.) .*/, "") : key), text }];
  });
}
