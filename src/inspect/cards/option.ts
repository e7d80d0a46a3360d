import { decode } from "../../../evaluator/base/bytes.ts";
import { quoteName } from "../../../evaluator/base/quote.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { type Block, type Field, type Location, section } from "../../shared/protocol/card.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { highlightNix } from "../../shared/text/highlight.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import { lineWidth } from "../../shared/text/width.ts";
import { quietly, withoutRepeats } from "../../target/quiet.ts";
import type { Scope } from "../../target/scope.ts";
import { showValue } from "../export/nix.ts";
import {
  DEFAULT_PRIORITY,
  type Definition,
  NORMAL_PRIORITY,
  type Outcome,
  opened,
  priorityOf,
} from "../modules/definitions.ts";
import { type Located, locate } from "../modules/locate.ts";
import { myPlaceAt } from "../modules/mine.ts";
import { declarationsOf, type Origin, originOf } from "../modules/origins.ts";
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
import { typeDescription } from "../modules/summary.ts";
import { optionOutcome, type Setting } from "../modules/system.ts";
import { attribute, textAttribute, tryForce } from "../values/read.ts";

interface OptionDetails {
  readonly blocks: readonly Block[];
  /** What `e` opens: the user's own definition if there is one. */
  readonly definition?: Location;
}

type Subject = Pick<Setting, "option" | "type" | "isPart" | "outcome">;

/** A longer type or default would push who set the option out of a small pane, and so comes after that. */
const LONG_FIELD = 100;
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
  const value = quietly(ev, () => attribute(ev, option, key));
  const literal = /^literal/.test(bytesAttribute(ev, value, "_type") ?? "")
    ? textAttribute(ev, value, "text")
    : undefined;
  const text =
    literal ??
    (key === name ? undefined : textAttribute(ev, option, key)) ??
    quietly(ev, () => showValue(ev, lazyAttribute(ev, option, key)));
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
    ["type", plain(retirement ? undefined : typeDescription(ev, type))],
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

/** Another module's value may hold a whole system, as in `system.build`, so only what the merge has read is shown. */
function contributionOf(ev: Evaluator, definition: Definition, isMine: boolean, hasLost: boolean): string {
  if (!hasLost) return withoutRepeats(ev, () => showValue(ev, definition.value, isMine ? undefined : 1));
  return quietly(ev, () => showValue(ev, (opened(ev, [definition])[0] ?? definition).value, isMine ? undefined : 2));
}

/** Mine come first. */
function definitionBlocks(
  scope: Scope,
  heading: string,
  definitions: readonly Definition[],
  haveLost = false,
): Block[] {
  const placed = definitions.map((definition) => ({ definition, origin: originOf(scope, definition) }));
  placed.sort((left, right) => Number(right.origin.isMine) - Number(left.origin.isMine));
  const blocks = placed.slice(0, MAX_DEFINITIONS).map(({ definition, origin }): Block => {
    const [priority, { order }] = [priorityOf(definition), definition];
    const rank = `priority ${priority}${priority in PRIORITY_NAMES ? ` (${PRIORITY_NAMES[priority]})` : ""}`;
    const place = order === undefined ? "" : `, ${ORDER_NAMES[order] ?? `order ${order}`}`;
    const lines = highlightNix(contributionOf(scope.evaluator, definition, origin.isMine, haveLost));
    const contribution = lines.flatMap((line) => [span("\n  "), ...line]);
    return { kind: "text", spans: [span(origin.text, "path"), span(`  ${rank}${place}`, "dim"), ...contribution] };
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
      true,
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

/** `mine` is where my files write it, which may be deeper than the option, or a definition that lost. */
function details(scope: Scope, subject: Subject, title: string, mine: readonly Origin[] = []): OptionDetails {
  const ev = scope.evaluator;
  const outcome = subject.outcome();
  const origins = (outcome?.winners ?? []).map((definition) => originOf(scope, definition));
  const own = [...mine, ...origins.filter((origin) => origin.isMine)];
  const fields = declarationFields(scope, subject);
  const [declaration, definitions] = [{ kind: "fields", fields } as const, outcomeBlocks(scope, outcome)];
  const isLong = fields.some(({ value }) => lineWidth(value) > LONG_FIELD);
  return {
    blocks: [
      { kind: "heading", text: title },
      ...(isLong ? [...definitions, declaration] : [declaration, ...definitions]),
      ...descriptionBlocks(ev, subject),
    ],
    definition: [...own, ...origins, ...declarationsOf(scope, subject.option)].find(({ location }) => location)
      ?.location,
  };
}

/** The strongest first. */
function myOrigins(scope: Scope, { system, path }: Located): Origin[] {
  const definitions = myPlaceAt(scope, system, path)?.definitions() ?? [];
  return definitions
    .toSorted((left, right) => priorityOf(left) - priorityOf(right))
    .map((each) => originOf(scope, each));
}

/** A set of options has no definitions of its own. What helps is where my modules set anything in it. */
function groupDetails(scope: Scope, located: Located): OptionDetails {
  const fields = (myPlaceAt(scope, located.system, located.path)?.children() ?? []).flatMap(([name, child]) => {
    const origins = child.definitions().map((definition) => originOf(scope, definition));
    return origins.length === 0 ? [] : [{ label: decode(quoteName(name)), origins }];
  });
  const lines = fields.slice(0, MAX_DEFINITIONS).map(({ label, origins }) => {
    return { label, value: [span([...new Set(origins.map(({ text }) => text))].join("\n"), "path")] };
  });
  const first = fields.flatMap(({ origins }) => origins.flatMap(({ location }) => location ?? []));
  return {
    blocks: section("Set by me", lines.length > 0 && { kind: "fields", fields: lines }),
    definition: first.filter(({ file }) => file === first[0].file).sort((left, right) => left.line - right.line)[0],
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
    if (side === "config" || isExact) return details(scope, place, title, myOrigins(scope, located));
  }
  if (located?.place.kind === "group" && located.place.path.length === located.path.length) {
    return groupDetails(scope, located);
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
