import { Attrs } from "../values/attrs.ts";
import { type Builtin, isFunction } from "../values/functions.ts";
import { isList } from "../values/lists.ts";
import { isString } from "../values/strings.ts";
import { isInt, NixFloat, NixPath, typeOf } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

const args = [arg.any("value")] as const;

export const typeBuiltins: Builtin[] = [
  builtin({
    name: "typeOf",
    args,
    doc: "Names the type of `value`: `null`, `bool`, `int`, `float`, `string`, `path`, `list`, `set` or `lambda`.",
    run: (_, value) => typeOf(value),
  }),
  builtin({ name: "isNull", global: true, args, doc: "Whether `value` is `null`.", run: (_, value) => value === null }),
  builtin({
    name: "isBool",
    args,
    doc: "Whether `value` is a Boolean.",
    run: (_, value) => typeof value === "boolean",
  }),
  builtin({ name: "isInt", args, doc: "Whether `value` is an integer.", run: (_, value) => isInt(value) }),
  builtin({ name: "isFloat", args, doc: "Whether `value` is a float.", run: (_, value) => value instanceof NixFloat }),
  builtin({ name: "isString", args, doc: "Whether `value` is a string.", run: (_, value) => isString(value) }),
  builtin({ name: "isPath", args, doc: "Whether `value` is a path.", run: (_, value) => value instanceof NixPath }),
  builtin({ name: "isList", args, doc: "Whether `value` is a list.", run: (_, value) => isList(value) }),
  builtin({ name: "isAttrs", args, doc: "Whether `value` is a set.", run: (_, value) => value instanceof Attrs }),
  builtin({
    name: "isFunction",
    args,
    doc: "Whether `value` is a function. A set with `__functor` is not.",
    run: (_, value) => isFunction(value),
  }),
];
