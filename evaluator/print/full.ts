import type { Bytes } from "../base/bytes.ts";
import { floatToShortString } from "../base/floats.ts";
import { quoteName, quoteString } from "../base/quote.ts";
import { forceDeep } from "../eval/deep.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { marker } from "../values/brief.ts";
import { Builtin, Closure, PartialBuiltin } from "../values/functions.ts";
import { isList, itemsOf } from "../values/lists.ts";
import { isString, textOf } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { type Lazy, NixFloat, NixPath, type Value } from "../values/value.ts";

/** A whole value, as `nix-instantiate --eval --strict` prints it. */
export function printValue(ev: Evaluator, root: Value): Bytes {
  forceDeep(ev, root);
  const seen = new Set<Lazy>();
  const pieces: Bytes[] = [];

  /** Nix knows a set again by its contents, but a list only by the variable or attribute that holds it. */
  function isRepeated(identity: Lazy, size: number): boolean {
    if (size === 0) return false;
    if (seen.has(identity)) return true;
    seen.add(identity);
    return false;
  }

  function print(lazy: Lazy): void {
    const value = force(lazy);
    if (!(value instanceof Attrs || isList(value))) pieces.push(printLeaf(ev, value));
    else if (value instanceof Attrs ? isRepeated(value, value.size) : isRepeated(lazy, value.length)) {
      pieces.push(marker("repeated"));
    } else if (value instanceof Attrs) {
      pieces.push("{ ");
      for (const [name, part] of value.entries(ev.symbols)) {
        pieces.push(`${quoteName(name)} = `);
        print(part);
        pieces.push("; ");
      }
      pieces.push("}");
    } else {
      pieces.push("[ ");
      for (const item of itemsOf(value)) {
        print(item);
        pieces.push(" ");
      }
      pieces.push("]");
    }
  }

  print(root);
  return pieces.join("");
}

function printLeaf(ev: Evaluator, value: Value): Bytes {
  if (isString(value)) return quoteString(textOf(value));
  if (value instanceof NixPath) return ev.files.spell(value.path);
  if (value instanceof NixFloat) return floatToShortString(value.value);
  if (value instanceof Closure) return "<LAMBDA>";
  if (value instanceof Builtin) return "<PRIMOP>";
  return value instanceof PartialBuiltin ? "<PRIMOP-APP>" : `${value}`;
}
