/** Strings and paths with `${…}` in them. */

import type { Bytes } from "../base/bytes.ts";
import { located, NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Kind, Sequence } from "../syntax/tree.ts";
import { stripIndentation } from "../syntax/unescape.ts";
import type { Env } from "../values/functions.ts";
import { ContextCollector, type NixString } from "../values/strings.ts";
import { NixPath } from "../values/value.ts";
import { Coerce, coerceToText } from "./coerce.ts";
import { evaluate } from "./evaluate.ts";
import { become, childrenOf, type Expr, type NativeExpr, Op, positionOf } from "./expr.ts";
import { pathLiteral } from "./literals.ts";
import { unwound } from "./unwinding.ts";

export type InterpolationExpr = Expr<[parts: readonly Expr[]]>;

function join(ev: Evaluator, parts: readonly Expr[], env: Env, collector: ContextCollector, mode: Coerce): Bytes {
  let text = "";
  for (let i = 0; i < parts.length; i++) {
    const value = evaluate(parts[i], env);
    try {
      text += typeof value === "string" ? value : coerceToText(ev, value, collector, mode);
    } catch (error) {
      throw unwound(located(error, positionOf(parts[i])), parts[i], env);
    }
  }
  return text;
}

export function runInterpolation({ unit, a: parts }: InterpolationExpr, env: Env): NixString {
  const collector = new ContextCollector();
  return collector.finish(join(unit.ev, parts, env, collector, Coerce.Interpolate));
}

export function prepareIndented(expr: Expr): void {
  const { unit } = expr;
  const parts = childrenOf(expr, Sequence.Count);
  const raw = parts.map(({ node }) => (unit.words[node] === Kind.IndentedText ? unit.text(node) : null));
  const texts = stripIndentation(raw);
  for (let i = 0; i < parts.length; i++) if (raw[i] !== null) become(parts[i], Op.Constant, texts[i]);
  become<InterpolationExpr>(expr, Op.Interpolation, parts);
}

export function preparePathInterpolation(expr: Expr): void {
  const { unit } = expr;
  const [{ node: first }, ...rest] = childrenOf(expr, Sequence.Count);
  const start = pathLiteral(unit, first) + (unit.text(first).endsWith("/") ? "/" : "");
  become<NativeExpr>(expr, Op.Native, (env) => appendToPath(unit.ev, start, rest, env as Env));
}

export function appendToPath(ev: Evaluator, start: Bytes, parts: readonly Expr[], env: Env): NixPath {
  const collector = new ContextCollector();
  const text = start + join(ev, parts, env, collector, Coerce.Plain);
  if (collector.context === null) return new NixPath(ev.files.pathFrom(text));
  throw new NixError("a string that refers to a store path cannot be appended to a path");
}
