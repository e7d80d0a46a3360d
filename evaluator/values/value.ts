/**
 * The values of Nix. Where JavaScript has a fitting primitive, it is used unboxed: null, Booleans, integers, strings
 * without context, and arrays for lists. All values are immutable, arrays included.
 */

import type { Bytes } from "../base/bytes.ts";
import { ContextString } from "../base/context.ts";
import { Attrs } from "./attrs.ts";
import type { NixFunction } from "./functions.ts";
import { isList, type List } from "./lists.ts";
import type { NixString } from "./strings.ts";
import type { Thunk } from "./thunk.ts";

/** A `number` while it is a safe integer, and a `bigint` only beyond that, so `===` compares integers. Never -0. */
export type Int = number | bigint;

export class NixFloat {
  constructor(readonly value: number) {}
}

export class NixPath {
  /** Absolute and without `.`, `..` or a trailing slash. Show it through `Files.spell` or `Files.physical`. */
  constructor(readonly path: Bytes) {}
}

/** A value in weak head normal form: its parts may still be thunks. */
export type Value = null | boolean | Int | NixFloat | NixString | NixPath | List | Attrs | NixFunction;

export type Lazy = Value | Thunk;

export type TypeName = "null" | "bool" | "int" | "float" | "string" | "path" | "list" | "set" | "lambda";

export const isInt = (value: Lazy): value is Int => typeof value === "number" || typeof value === "bigint";

/** What `builtins.typeOf` answers. */
export function typeOf(value: Value): TypeName {
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "bool";
  if (typeof value !== "object") return "int";
  if (value === null) return "null";
  if (value instanceof Attrs) return "set";
  if (isList(value)) return "list";
  if (value instanceof ContextString) return "string";
  if (value instanceof NixPath) return "path";
  return value instanceof NixFloat ? "float" : "lambda";
}
