/** Strings and paths with `${…}` in them. */
import { located, NixError } from "../errors/error.ts";
import type { Evaluator } from "../evaluator.ts";
import { Kind, type Node, Sequence } from "../syntax/tree.ts";
import { stripIndentation } from "../syntax/unescape.ts";
import type { Bytes } from "../values/bytes.ts";
import type { Env } from "../values/functions.ts";
import { ContextCollector } from "../values/strings.ts";
import { NixPath } from "../values/value.ts";
import { Coerce, coerceToText } from "./coerce.ts";
import { pathLiteral } from "./literals.ts";
import { type Code, type Site, site, sitesAfter } from "./site.ts";
import type { Unit } from "./unit.ts";

function coercePart(ev: Evaluator, part: Site, env: Env, collector: ContextCollector, mode: Coerce): Bytes {
  const value = part.evaluate(env);
  if (typeof value === "string") return value;
  try {
    return coerceToText(ev, value, collector, mode);
  } catch (error) {
    throw located(error, part.position);
  }
}

function concatenation(ev: Evaluator, parts: readonly (Site | Bytes)[]): Code {
  return (env) => {
    const collector = new ContextCollector();
    let text = "";
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      text += typeof part === "string" ? part : coercePart(ev, part, env, collector, Coerce.Interpolate);
    }
    return collector.finish(text);
  };
}

export const compileInterpolation = (unit: Unit, node: Node): Code =>
  concatenation(unit.ev, sitesAfter(unit, node + Sequence.Count));

function partsOf({ words }: Unit, node: Node): Node[] {
  const parts = new Array<Node>(words[node + Sequence.Count]);
  for (let i = 0; i < parts.length; i++) parts[i] = words[node + Sequence.Items + i];
  return parts;
}

export function compileIndented(unit: Unit, node: Node): Code {
  const parts = partsOf(unit, node);
  const isText = (part: Node): boolean => unit.words[part] === Kind.IndentedText;
  const texts = stripIndentation(parts.map((part) => (isText(part) ? unit.text(part) : null)));
  return concatenation(
    unit.ev,
    parts.map((part, i) => (isText(part) ? texts[i] : site(unit, part))),
  );
}

export function compilePathInterpolation(unit: Unit, node: Node): Code {
  const [first, ...rest] = partsOf(unit, node);
  const start = pathLiteral(unit, first) + (unit.text(first).endsWith("/") ? "/" : "");
  const sites = rest.map((part) => site(unit, part));
  return (env) => appendToPath(unit.ev, start, sites, env);
}

export function appendToPath(ev: Evaluator, start: Bytes, parts: readonly Site[], env: Env): NixPath {
  const collector = new ContextCollector();
  let text = start;
  for (const part of parts) text += coercePart(ev, part, env, collector, Coerce.Plain);
  if (collector.context !== null)
    throw new NixError("a string that refers to a store path cannot be appended to a path");
  return new NixPath(ev.files.pathFrom(text));
}
