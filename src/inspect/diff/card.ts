import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import type { Block, Card } from "../../shared/protocol/card.ts";
import { noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import type { Preview } from "../../shared/protocol/row.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { type Role, span } from "../../shared/text/styled.ts";
import { showValue } from "../export/nix.ts";
import { withoutColours } from "../values/messages.ts";
import type { DiffNode } from "./comparison.ts";
import type { Outcome } from "./pair.ts";
import type { Description } from "./summary.ts";
import { type DiffLine, diffLines, LINE_SIGNS } from "./text.ts";

const MAX_LINES = 2000;
const MAX_TEXT = 4000;
const ROLES: Readonly<Record<DiffLine["change"], Role>> = {
  same: "plain",
  added: "added",
  removed: "removed",
  fold: "dim",
};

export function lineBlocks(lines: readonly DiffLine[]): Block[] {
  const spans = lines.slice(0, MAX_LINES).map(({ change, text }, at) => {
    return span(`${at === 0 ? "" : "\n"}${LINE_SIGNS[change]} ${text.slice(0, MAX_TEXT)}`, ROLES[change]);
  });
  const more = lines.length > MAX_LINES ? [noteBlock(`… and ${counted(lines.length - MAX_LINES, "more line")}`)] : [];
  return [{ kind: "text", spans }, ...more];
}

/** A value that one side alone has is shown whole; of two collections, the rows below say more. */
function sideBlock(ev: Evaluator, outcome: Outcome, preview: Preview, isAlone: boolean): Block {
  if (outcome instanceof NixError) {
    return { kind: "text", spans: [span(withoutColours(readable(outcome.message.slice(0, MAX_TEXT))), "error")] };
  }
  if (isString(outcome)) return { kind: "text", spans: [span(readable(textOf(outcome).slice(0, MAX_TEXT)), "string")] };
  const isPlain = preview.kind === "set" || preview.kind === "list";
  return isPlain && isAlone
    ? { kind: "code", text: showValue(ev, outcome) }
    : { kind: "text", spans: [span(preview.text)] };
}

export function diffCard(ev: Evaluator, { outcomes, verdict }: DiffNode, { change, previews }: Description): Card {
  const title = titleBlock(
    change === "unknown" ? "not compared in full" : change,
    ...(verdict?.summary ? [verdict.summary] : []),
  );
  if (verdict?.texts) return { blocks: [title, ...lineBlocks(diffLines(verdict.texts, 3))] };
  const sides = ["Left", "Right"].flatMap((heading, side) => {
    const [outcome, preview] = [outcomes[side], previews[side]];
    const path = verdict?.storePaths?.[side];
    if (path !== undefined) return section(heading, { kind: "text", spans: [span(path, "path")] });
    return section(
      heading,
      outcome !== undefined && preview !== undefined && sideBlock(ev, outcome, preview, !verdict?.parts),
    );
  });
  return { blocks: [title, ...sides] };
}
