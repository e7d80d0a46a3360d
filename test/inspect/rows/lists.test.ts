import { expect, test } from "vitest";
import { layoutCard } from "../../../src/explorer/text/layout.ts";
import { describeAt } from "../../../src/inspect/cards/describe.ts";
import { itemNamesAt, previewAt } from "../../../src/inspect/rows/preview.ts";
import { indexStep, ROOT } from "../../../src/shared/selectors/selector.ts";
import { openExpr } from "../../shared/selectors/open.ts";

const ITEMS = `[ (derivation { name = "gnumake-4"; system = "x"; builder = "x"; }) { name = "fzf"; src = 1; } "text" (throw "no") ]`;
const textOf = (card) => layoutCard(card, 400).map((line) => line.map(({ text }) => text).join(""));

test("rows, the filter and the card name a list's items alike", () => {
  const scope = openExpr(ITEMS);
  const rows = [0, 1, 2, 3].map((index) => previewAt(scope, { steps: [indexStep(index)] }).text);
  expect(rows).toEqual(["gnumake-4", "fzf  { 2 attributes }", '"text"', "error: no"]);
  expect(itemNamesAt(scope, ROOT)).toEqual(["gnumake-4", "fzf", '"text"', "error: no"]);
  expect(textOf(describeAt(scope, ROOT, 2))).toContain('gnumake-4  fzf  "text"  «error»');
});

test("a list's card shows before any item is evaluated, and then names only the first", () => {
  const log = [];
  const scope = openExpr("builtins.genList (n: builtins.trace n n) 100", { log: (entry) => log.push(entry) });
  const { nextStage } = describeAt(scope, ROOT);
  expect(log).toHaveLength(0);
  expect(textOf(describeAt(scope, ROOT, nextStage)).join()).toContain("38  39  and 60 others");
  expect(log).toHaveLength(40);
});
