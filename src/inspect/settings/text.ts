// One line for the value of one of my settings.
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { isString } from "../../../evaluator/values/strings.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Lazy } from "../../../evaluator/values/value.ts";
import type { Scope } from "../../target/scope.ts";
import { decide, opened } from "../modules/definitions.ts";
import type { MySetting } from "../modules/my-settings.ts";
import { itemName, previewOf } from "../rows/preview.ts";
import { tryForce } from "../values/read.ts";

const MOST_ITEMS = 200;

function textOf(ev: Evaluator, lazy: Lazy): string {
  const value = attempt(() => force(lazy));
  if (value instanceof NixError || !isList(value)) return previewOf(ev, value).text;
  const items = itemsOf(value)
    .slice(0, MOST_ITEMS)
    .map((item) =>
      itemName(
        ev,
        attempt(() => force(item)),
      ),
    );
  const rest = value.length > MOST_ITEMS ? [`… ${value.length - MOST_ITEMS} more`] : [];
  return ["[", ...items, ...rest, "]"].join(" ");
}

/** Lists and texts are joined from many modules, so of those it is my share. Otherwise it is the value that results. */
export function settingText({ evaluator: ev }: Scope, { value, definitions, isOverridden }: MySetting): string {
  if (isOverridden) return `${textOf(ev, value)} (overrides mine)`;
  const { winners } = decide(ev, definitions);
  const mine = winners.map((definition) => tryForce(definition.value) ?? null);
  if (mine.length === 1 && isString(mine[0])) return textOf(ev, mine[0]);
  if (mine.length === 0 || !mine.every(isList)) return textOf(ev, value);
  // An item may have a condition of its own.
  const items = opened(
    ev,
    mine.flatMap(itemsOf).map((item) => ({ file: "", position: 0, value: item })),
  );
  return textOf(
    ev,
    items.map((item) => item.value),
  );
}
