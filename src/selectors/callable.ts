import { Attrs } from "../../evaluator/values/attrs.ts";
import { isFunction } from "../../evaluator/values/functions.ts";
import { Sym } from "../../evaluator/values/symbols.ts";
import type { Value } from "../../evaluator/values/value.ts";

export const isFunctor = (value: Value): boolean => value instanceof Attrs && value.get(Sym.__functor) !== undefined;

export const isCallable = (value: Value): boolean => isFunction(value) || isFunctor(value);
