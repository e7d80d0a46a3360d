/** Parsed code as Nix writes it in a failed assertion and for `--parse`: in full parentheses, with sugar removed. */

import type { Bytes } from "../base/bytes.ts";
import { quoteName, quoteString } from "../base/quote.ts";
import {
  Assert,
  Binary,
  Binding,
  Call,
  Formal,
  If,
  Kind,
  Lambda,
  Let,
  NO_NAME,
  type Node,
  Select,
  Sequence,
  SetOf,
  Unary,
  Variable,
  With,
} from "../syntax/tree.ts";
import { stripIndentation } from "../syntax/unescape.ts";
import { printBriefly, UNLIMITED } from "../values/brief.ts";
import { literalValue, pathLiteral } from "./literals.ts";
import type { Unit } from "./unit.ts";

const OPERATORS: Partial<Record<Kind, string>> = {
  [Kind.Equal]: "==",
  [Kind.NotEqual]: "!=",
  [Kind.And]: "&&",
  [Kind.Or]: "||",
  [Kind.Implies]: "->",
  [Kind.Update]: "//",
  [Kind.Concat]: "++",
  [Kind.Add]: "+",
};

export function printExpression(unit: Unit, node: Node): Bytes {
  const { words } = unit;
  const part = (field: number): Bytes => printExpression(unit, words[node + field]);
  const each = (nodes: Node[]): Bytes[] => nodes.map((child) => printExpression(unit, child));
  const kind: Kind = words[node];
  switch (kind) {
    case Kind.Variable:
    case Kind.FreeVariable:
      return quoteName(unit.name(words[node + Variable.Name]));
    case Kind.CurrentPosition:
      return "__curPos";
    case Kind.Path:
      return unit.ev.files.display(pathLiteral(unit, node)) + (/.\/$/.test(unit.text(node)) ? "/" : "");
    case Kind.Index:
      return `[${unit.text(node)}]`;
    case Kind.Interpolation:
    case Kind.PathInterpolation:
      return `(${each(counted(unit, node + Sequence.Count)).join(" + ")})`;
    case Kind.Indented:
      return printIndented(unit, counted(unit, node + Sequence.Count));
    case Kind.List:
      return ["[", ...each(counted(unit, node + Sequence.Count)).map((item) => `(${item})`), "]"].join(" ");
    case Kind.Select: {
      const fallback = words[node + Select.Default] === 0 ? "" : ` or (${part(Select.Default)})`;
      return `(${part(Select.Subject)}).${printKeys(unit, node)}${fallback}`;
    }
    case Kind.HasAttr:
      return `((${part(Select.Subject)}) ? ${printKeys(unit, node)})`;
    case Kind.Lambda:
      return `(${printParameters(unit, node)}: ${part(Lambda.Body)})`;
    case Kind.Call:
      return `(${each(flatCall(unit, node)).join(" ")})`;
    case Kind.Set:
      return `${words[node + SetOf.IsRecursive] === 1 ? "rec " : ""}{ ${printBindings(unit, node)}}`;
    case Kind.Let:
      return `(let ${printBindings(unit, words[node + Let.Bindings])}in ${part(Let.Body)})`;
    case Kind.With:
      return `(with ${part(With.Scope)}; ${part(With.Body)})`;
    case Kind.If:
      return `(if ${part(If.Condition)} then ${part(If.Then)} else ${part(If.Else)})`;
    case Kind.Assert:
      return `assert ${part(Assert.Condition)}; ${part(Assert.Body)}`;
    case Kind.Not:
      return `(! ${part(Unary.Operand)})`;
    default:
      if (kind in OPERATORS) return `(${part(Binary.Left)} ${OPERATORS[kind]} ${part(Binary.Right)})`;
      return printBriefly(unit.ev, literalValue(unit, node) ?? null, UNLIMITED);
  }
}

/** The words that follow a count. */
const counted = ({ words }: Unit, countAt: number): Node[] => [
  ...words.subarray(countAt + 1, countAt + 1 + words[countAt]),
];

/** `(f a) b` is one call with two arguments. */
function flatCall(unit: Unit, node: Node): Node[] {
  if (unit.words[node] !== Kind.Call) return [node];
  return [...flatCall(unit, unit.words[node + Call.Function]), ...counted(unit, node + Call.Count)];
}

function printIndented(unit: Unit, parts: Node[]): Bytes {
  const isText = (part: Node): boolean => unit.words[part] === Kind.IndentedText;
  const texts = stripIndentation(parts.map((part) => (isText(part) ? unit.text(part) : null)));
  if (parts.every(isText)) return quoteString(texts.join(""));
  const printed = parts.map((part, i) =>
    isText(part) ? texts[i] && quoteString(texts[i]) : printExpression(unit, part),
  );
  return `(${printed.filter(Boolean).join(" + ")})`;
}

function printKey(unit: Unit, key: number): Bytes {
  if (key >= 0) return quoteName(unit.name(key));
  return unit.words[-key] === Kind.Index ? printExpression(unit, -key) : `"\${${printExpression(unit, -key)}}"`;
}

const printKeys = (unit: Unit, node: Node): Bytes =>
  counted(unit, node + Select.Count)
    .map((key) => printKey(unit, key))
    .join(".");

/** Sorts nodes by the name in one of their fields. */
const byName = (unit: Unit, nodes: Node[], field: number): Node[] =>
  nodes.toSorted((a, b) => (unit.name(unit.words[a + field]) < unit.name(unit.words[b + field]) ? -1 : 1));

function printParameters(unit: Unit, node: Node): Bytes {
  const { words } = unit;
  const name = words[node + Lambda.Parameter] === NO_NAME ? null : unit.name(words[node + Lambda.Parameter]);
  if (words[node + Lambda.Count] < 0) return name as Bytes;
  const formals = Array.from({ length: words[node + Lambda.Count] }, (_, i) => node + Lambda.Formals + i * Formal.Size);
  const printed = byName(unit, formals, Formal.Name).map((formal) => {
    const fallback = words[formal + Formal.Default];
    return unit.name(words[formal + Formal.Name]) + (fallback === 0 ? "" : ` ? ${printExpression(unit, fallback)}`);
  });
  if (words[node + Lambda.HasEllipsis] === 1) printed.push("...");
  return `{ ${printed.join(", ")} }${name === null ? "" : ` @ ${name}`}`;
}

function printBindings(unit: Unit, set: Node): Bytes {
  const { words } = unit;
  const all: Node[] = [];
  for (let binding = words[set + SetOf.First]; binding !== 0; binding = words[binding + Binding.Next])
    all.push(binding);
  const ofKind = (kind: Kind): Node[] => all.filter((binding) => words[binding] === kind);
  const sorted = (kind: Kind): Node[] => byName(unit, ofKind(kind), Binding.Name);
  const name = (binding: Node): Bytes => printKey(unit, words[binding + Binding.Name]);
  const value = (binding: Node): Bytes => printExpression(unit, words[binding + Binding.Value]);
  const inherit = (source: Bytes, bindings: Node[]): Bytes =>
    bindings.length === 0 ? "" : `inherit ${source}${bindings.map(name).join(" ")}; `;
  const sourced = sorted(Kind.InheritedFrom);
  return [
    inherit("", sorted(Kind.Inherited)),
    ...ofKind(Kind.InheritSource).map((source) =>
      inherit(
        `(${value(source)}) `,
        sourced.filter((binding) => words[binding + Binding.Value] === source),
      ),
    ),
    ...sorted(Kind.Assignment).map((binding) => `${name(binding)} = ${value(binding)}; `),
    ...ofKind(Kind.DynamicAssignment).map(
      (binding) => `${printKey(unit, -words[binding + Binding.Name])} = ${value(binding)}; `,
    ),
  ].join("");
}
