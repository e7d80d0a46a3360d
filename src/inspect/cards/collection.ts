// A glance into a set or a list. It shows the items that are already known and evaluates none.

import { quoteName } from "../../../evaluator/base/quote.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { itemsOf, type List } from "../../../evaluator/values/lists.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import type { Block } from "../../shared/protocol/card.ts";
import { titleBlock } from "../../shared/protocol/card.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { span } from "../../shared/text/styled.ts";
import { previewOf } from "../rows/preview.ts";
import type { Details } from "./details.ts";

const MAX_NAMES = 40;
const MAX_ITEMS = 12;

export function setDetails(ev: Evaluator, attrs: Attrs): Details {
  const names = attrs.names(ev.symbols).slice(0, MAX_NAMES).map(quoteName);
  const spans = [span(readable(names.join("  ")), "name"), span(attrs.size > MAX_NAMES ? "  …" : "", "dim")];
  const title = titleBlock("set", counted(attrs.size, "attribute"));
  return { blocks: attrs.size === 0 ? [title] : [title, { kind: "text", spans }] };
}

function knownText(ev: Evaluator, item: Lazy): string {
  const value = peek(item);
  if (value === undefined) return "…";
  if (!(value instanceof Attrs)) return previewOf(ev, value).text;
  const name = peek(value.get(Sym.name) ?? null);
  return typeof name === "string" && value.get(Sym.drvPath) !== undefined ? `«${readable(name)}»` : "{ … }";
}

export function listDetails(ev: Evaluator, list: List): Details {
  const texts = itemsOf(list)
    .slice(0, MAX_ITEMS)
    .map((item) => knownText(ev, item));
  const title = titleBlock("list", counted(list.length, "item"));
  if (texts.every((text) => text === "…")) return { blocks: [title] };
  const items: Block = { kind: "code", text: [...texts, ...(list.length > MAX_ITEMS ? ["…"] : [])].join("\n") };
  return { blocks: [title, items] };
}
