// What an option's type says about the parts of its value.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { call } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { attribute } from "../values/read.ts";
import type { Definition } from "./definitions.ts";
import { bytesAttribute, setAt } from "./read.ts";

type Structure =
  | { readonly kind: "submodule"; readonly type: Attrs }
  /** Each name or item is merged on its own, by the type `element`. */
  | { readonly kind: "set" | "list"; readonly element: Attrs | undefined }
  /** A set in which the last definition of a name wins. */
  | { readonly kind: "flat-set" }
  | { readonly kind: "opaque" };

function accepts(ev: Evaluator, type: Attrs | undefined, definitions: readonly Definition[]): boolean {
  const check = attribute(ev, type, "check") ?? null;
  return definitions.every(({ value }) => attempt(() => call(ev, check, value)) === true);
}

/** Looks through `nullOr`, `either` and their like. Only `either` needs the definitions, to pick a side. */
export function structureOf(
  ev: Evaluator,
  type: Attrs | undefined,
  definitions: () => readonly Definition[],
): Structure {
  const nested = (name: string): Attrs | undefined => setAt(ev, type, "nestedTypes", name);
  const element = (): Attrs | undefined => nested("elemType") ?? setAt(ev, type, "functor", "wrapped");
  switch (bytesAttribute(ev, type, "name")) {
    case "submodule":
      return { kind: "submodule", type: type as Attrs };
    case "attrsOf":
    case "lazyAttrsOf":
    case "loaOf":
      return { kind: "set", element: element() };
    case "anything":
      return { kind: "set", element: type };
    case "listOf":
      return { kind: "list", element: element() };
    case "attrs":
      return { kind: "flat-set" };
    case "nullOr":
    case "uniq":
    case "unique":
      return structureOf(ev, element(), definitions);
    case "coercedTo":
      return structureOf(ev, nested("finalType"), definitions);
    case "either":
      return structureOf(ev, nested(accepts(ev, nested("left"), definitions()) ? "left" : "right"), definitions);
    default:
      return { kind: "opaque" };
  }
}
