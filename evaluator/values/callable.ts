import { Sym } from "../base/symbols.ts";
import { Attrs } from "./attrs.ts";
import { isFunction } from "./functions.ts";
import type { Value } from "./value.ts";

export const isFunctor = (value: Value): boolean => value instanceof Attrs && value.get(Sym.__functor) !== undefined;

export const isCallable = (value: Value): boolean => isFunction(value) || isFunctor(value);
