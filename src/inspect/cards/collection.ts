// A glance into a set or a list.

import { quoteName } from "../../../evaluator/base/quote.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { itemsOf, type List } from "../../../evaluator/values/lists.ts";
import { isString } from "../../../evaluator/values/strings.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { titleBlock } from "../../shared/protocol/card.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { span } from "../../shared/text/styled.ts";
import { itemName } from "../rows/preview.ts";
import type { Details } from "./details.ts";

const MAX_NAMES = 40;
const MAX_ITEMS_IN_FULL = 1000;
const MAX_NAME_LENGTH = 80;

export function setDetails(ev: Evaluator, attrs: Attrs): Details {
  const names = attrs.names(ev.symbols).slice(0, MAX_NAMES).map(quoteName);
  const spans = [span(readable(names.join("  ")), "name"), span(attrs.size > MAX_NAMES ? "  …" : "", "dim")];
  const title = titleBlock("set", counted(attrs.size, "attribute"));
  return { blocks: attrs.size === 0 ? [title] : [title, { kind: "text", spans }] };
}

/** The names of the items, once they may be evaluated. */
export function listDetails(ev: Evaluator, list: List, mayEvaluate: boolean, full: boolean): Details {
  const title = titleBlock("list", counted(list.length, "item"));
  if (!mayEvaluate || list.length === 0) return { blocks: [title] };
  const items = itemsOf(list).slice(0, full ? MAX_ITEMS_IN_FULL : MAX_NAMES);
  const spans = items.flatMap((lazy, at) => {
    const item = attempt(() => force(lazy));
    const name = item instanceof NixError ? "«error»" : itemName(ev, item);
    const text = name.length > MAX_NAME_LENGTH ? `${[...name].slice(0, MAX_NAME_LENGTH).join("")}…` : name;
    return [
      span(at === 0 ? "" : "  "),
      span(text, item instanceof NixError ? "error" : isString(item) ? "string" : "name"),
    ];
  });
  const left = list.length - items.length;
  return {
    blocks: [
      title,
      { kind: "text", spans: [...spans, span(left > 0 ? `  and ${counted(left, "other")}` : "", "dim")] },
    ],
  };
}
