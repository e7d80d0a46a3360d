import type { Bytes } from "../base/bytes.ts";
import { absolute } from "../base/paths.ts";
import { NixError } from "../errors/error.ts";
import { Kind, type Node, Sequence, SetOf, SmallInt } from "../syntax/tree.ts";
import { unescapeText } from "../syntax/unescape.ts";
import { NO_ATTRS } from "../values/attrs.ts";
import { NO_ITEMS } from "../values/lists.ts";
import { toInt } from "../values/numbers.ts";
import { NixFloat, NixPath, type Value } from "../values/value.ts";
import type { Unit } from "./unit.ts";

/** The value of a node that needs no evaluation, and undefined for any other. */
export function literalValue(unit: Unit, node: Node): Value | undefined {
  const { words } = unit;
  switch (words[node] as Kind) {
    case Kind.Text:
      return unit.text(node);
    case Kind.Path:
      return new NixPath(pathLiteral(unit, node));
    case Kind.SmallInt:
      return words[node + SmallInt.Value];
    case Kind.EscapedText:
      return unescapeText(unit.text(node));
    case Kind.List:
      return words[node + Sequence.Count] === 0 ? NO_ITEMS : undefined;
    case Kind.Set:
      return words[node + SetOf.First] === 0 ? NO_ATTRS : undefined;
    case Kind.LargeInt:
      return toInt(BigInt(unit.text(node)));
    case Kind.Float:
      return new NixFloat(Number(unit.text(node)));
    default:
      return undefined;
  }
}

export function pathLiteral(unit: Unit, node: Node): Bytes {
  const text = unit.text(node);
  if (!text.startsWith("~")) return absolute(text, unit.folder);
  const { settings, host } = unit.ev;
  if (settings.pure) throw new NixError(`the path '${text}' can not be resolved in pure mode`, unit.position(node));
  return absolute(`${host.getEnv("HOME") ?? ""}${text.slice(1)}`, "/");
}
