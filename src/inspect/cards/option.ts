import { decode } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Block, Field, Location } from "../../shared/protocol/card.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { highlightNix } from "../../shared/text/highlight.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { showValue } from "../export/nix.ts";
import {
  DEFAULT_PRIORITY,
  type Definition,
  decide,
  NORMAL_PRIORITY,
  type Outcome,
  priorityOf,
} from "../modules/definitions.ts";
import { locate } from "../modules/locate.ts";
import { declarationsOf, originOf } from "../modules/origins.ts";
import {
  bytesAttribute,
  bytesOf,
  hasAttribute,
  isOption,
  itemsAttribute,
  lazyAttribute,
  setAt,
} from "../modules/read.ts";
import { retirementOf } from "../modules/retired.ts";
import { type Group, optionOutcome, type Setting } from "../modules/system.ts";
import { attribute, textAttribute, tryForce } from "../values/read.ts";

interface OptionDetails {
  readonly blocks: readonly Block[];
  /** What `e` opens: the user's own definition if there is one. */
  readonly definition?: Location;
}

type Subject = Pick<Setting, "option" | "type" | "isPart" | "outcome">;

const MAX_DEFINITIONS = 200;
const PRIORITY_NAMES: Record<number, string> = {
  10: "mkVMOverride",
  50: "mkForce",
  60: "mkImageMediaOverride",
  [NORMAL_PRIORITY]: "normal",
  1000: "mkDefault",
  [DEFAULT_PRIORITY]: "option default",
};
const ORDER_NAMES: Record<number, string> = { 500: "mkBefore", 1500: "mkAfter" };

/** Documentation may give the text to show, as a string for `defaultText` and in `literalExpression` for any. */
function documented(ev: Evaluator, option: Attrs | undefined, name: string): Line | undefined {
  const key = [`${name}Text`, name].find((candidate) => hasAttribute(ev, option, candidate));
  if (key === undefined) return undefined;
  const value = attribute(ev, option, key);
  const literal = /^literal/.test(bytesAttribute(ev, value, "_type") ?? "")
    ? textAttribute(ev, value, "text")
    : undefined;
  const text =
    literal ??
    (key === name ? undefined : textAttribute(ev, option, key)) ??
    showValue(ev, lazyAttribute(ev, option, key));
  return highlightNix(text.trimEnd()).flatMap((line, index) => (index === 0 ? line : [span("\n"), ...line]));
}

function declarationFields(scope: Scope, { option, type, isPart }: Subject): Field[] {
  const ev = scope.evaluator;
  const own = isPart ? undefined : option;
  const plain = (text: string | undefined, role?: "warning" | "path"): Line | undefined =>
    text ? [span(text, role)] : undefined;
  const notes = [
    attribute(ev, option, "readOnly") === true && "read-only",
    attribute(ev, option, "internal") === true && "internal",
    hasAttribute(ev, option, "apply") && "the merged value is passed through its `apply` function",
  ];
  const retirement = option && retirementOf(ev, option);
  const rows: [string, Line | undefined][] = [
    ["status", plain(retirement, "warning")],
    ["type", plain(retirement ? undefined : textAttribute(ev, type, "description"))],
    ["default", documented(ev, own, "default")],
    [
      "declared",
      plain(
        declarationsOf(scope, option)
          .map(({ text }) => text)
          .join("\n"),
        "path",
      ),
    ],
    ["note", plain(retirement ? undefined : notes.filter(Boolean).join("; "))],
  ];
  return rows.flatMap(([label, value]) => (value ? [{ label, value }] : []));
}

function definitionBlocks(scope: Scope, heading: string, definitions: readonly Definition[]): Block[] {
  const blocks = definitions.slice(0, MAX_DEFINITIONS).map((definition): Block => {
    const [priority, { order }] = [priorityOf(definition), definition];
    const rank = `priority ${priority}${priority in PRIORITY_NAMES ? ` (${PRIORITY_NAMES[priority]})` : ""}`;
    const place = order === undefined ? "" : `, ${ORDER_NAMES[order] ?? `order ${order}`}`;
    const contribution = highlightNix(showValue(scope.evaluator, definition.value)).flatMap((line) => [
      span("\n  "),
      ...line,
    ]);
    return {
      kind: "text",
      spans: [span(originOf(scope, definition).text, "path"), span(`  ${rank}${place}`, "dim"), ...contribution],
    };
  });
  const left = definitions.length - blocks.length;
  if (left > 0) blocks.push({ kind: "text", spans: [span(`… and ${left} more`, "dim")] });
  return blocks.length === 0 ? [] : [{ kind: "heading", text: heading }, ...blocks];
}

function outcomeBlocks(scope: Scope, outcome: Outcome | undefined): Block[] {
  if (outcome === undefined) return [];
  const { winners, losers } = outcome;
  if (winners.length === 0) return [{ kind: "text", spans: [span("No module defines it.", "dim")] }];
  return [
    ...definitionBlocks(scope, `Set by ${counted(winners.length, "definition")}`, winners),
    ...definitionBlocks(
      scope,
      "Overridden",
      losers.filter((loser) => loser.priority !== DEFAULT_PRIORITY),
    ),
  ];
}

function descriptionBlocks(ev: Evaluator, { option, isPart }: Subject): Block[] {
  const text =
    textAttribute(ev, option, "description") ?? textAttribute(ev, attribute(ev, option, "description"), "text");
  const example = isPart ? undefined : documented(ev, option, "example");
  const blocks: Block[] = [];
  // The manual's roles, as in {option}`x`, and its `:::` fences are not Markdown.
  if (text) blocks.push({ kind: "markdown", text: text.replace(/\{\w+\}(?=`)|^ *:::.*$/gm, "") });
  if (example) blocks.push({ kind: "heading", text: "Example" }, { kind: "text", spans: example });
  return blocks;
}

function details(scope: Scope, subject: Subject, title: string): OptionDetails {
  const ev = scope.evaluator;
  const outcome = subject.outcome();
  const origins = (outcome?.winners ?? []).map((definition) => originOf(scope, definition));
  const own = origins.filter((origin) => origin.isMine);
  return {
    blocks: [
      { kind: "heading", text: title },
      { kind: "fields", fields: declarationFields(scope, subject) },
      ...outcomeBlocks(scope, outcome),
      ...descriptionBlocks(ev, subject),
    ],
    definition: [...own, ...origins, ...declarationsOf(scope, subject.option)].find(({ location }) => location)
      ?.location,
  };
}

/** A set of options has no definitions of its own. What helps is where the user's modules set anything in it. */
function groupDetails(scope: Scope, group: Group): OptionDetails {
  const isMine = (definition: Definition): boolean => originOf(scope, definition).isMine;
  const { winners, losers } = decide(scope.evaluator, group.candidates().filter(isMine));
  const origins = [...winners, ...losers].map((definition) => originOf(scope, definition));
  if (origins.length === 0) return { blocks: [] };
  const list = [...new Set(origins.map(({ text }) => text))].join("\n");
  return {
    blocks: [
      { kind: "heading", text: "Set by me at" },
      { kind: "text", spans: [span(list, "path")] },
    ],
    definition: origins[0].location,
  };
}

function optionName(ev: Evaluator, option: Attrs | undefined): string {
  const names = itemsAttribute(ev, option, "loc").map((name) => bytesOf(ev, tryForce(name)) ?? "");
  return decode(names.map((name) => (/^([\w'-]+|<.*>|\*|\[.*\])$/.test(name) ? name : `"${name}"`)).join("."));
}

/** For an option, a set of options, and a value under `config`. */
export function optionDetails(scope: Scope, selector: Selector): OptionDetails | undefined {
  const ev = scope.evaluator;
  const located = locate(scope, selector);
  if (located?.place.kind === "setting") {
    const { place, path, side } = located;
    const isExact = place.path.length === path.length;
    const name = place.option ? optionName(ev, place.option) : showSelector({ steps: place.path });
    const title = `${!place.option ? "Free-form setting" : place.isPart || !isExact ? "Part of option" : "Option"} ${name}`;
    if (side === "config" || isExact) return details(scope, place, title);
  }
  if (located?.place.kind === "group" && located.place.path.length === located.path.length) {
    return groupDetails(scope, located.place);
  }
  if (located?.side === "config") return undefined;
  const value = attempt(() => scope.valueAt(selector));
  if (value instanceof NixError || !isOption(ev, value)) return undefined;
  const option = value as Attrs;
  const subject = {
    option,
    type: setAt(ev, option, "type"),
    isPart: false,
    outcome: () => optionOutcome(ev, option, []),
  };
  return details(scope, subject, `Option ${optionName(ev, option)}`.trim());
}
