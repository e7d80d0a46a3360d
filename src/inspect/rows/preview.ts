// A row's one line. It evaluates the value and, of a set, only `type`, `_type` and a derivation's `name`.

import { createHash } from "node:crypto";
import { quoteString } from "../../../evaluator/base/quote.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { printBriefly } from "../../../evaluator/values/brief.ts";
import { isFunctor } from "../../../evaluator/values/callable.ts";
import { Closure, isFunction } from "../../../evaluator/values/functions.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { NixPath, typeOf, type Value } from "../../../evaluator/values/value.ts";
import { type Children, type Preview, packNames, type ValueKind } from "../../shared/protocol/row.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { escapeText, readable } from "../../shared/text/escape.ts";
import type { Scope } from "../../target/scope.ts";
import { inputSummary } from "../flakes/inputs.ts";
import { hasInputsRow, isFlakeRoot, isPerSystem, type StandIn, standInAt } from "../flakes/outputs.ts";
import { HOST_OUTPUTS } from "../modules/hosts.ts";
import { retiredChildren, retirementAt } from "../modules/retired.ts";
import { optionSummary } from "../modules/summary.ts";
import { errorSummary } from "../values/messages.ts";
import { looksLikeDerivation, textAttribute } from "../values/read.ts";
import { showSignature, signatureOf } from "../values/signature.ts";
import { myIndices, myNames } from "./marks.ts";

const MAX_TEXT = 240;

const digest = (text: string): string => createHash("sha1").update(text).digest("base64");

function preview(kind: ValueKind, text: string, identity = text): Preview {
  const shown = text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT).replace(/[\ud800-\udbff]$/, "")}…` : text;
  const fingerprint = `${kind} ${identity.length > MAX_TEXT ? digest(identity) : identity}`;
  return { kind, text: escapeText(shown), size: 0, callable: kind === "function", fingerprint };
}

function setPreview(ev: Evaluator, attrs: Attrs): Preview {
  const count = attrs.size === 0 ? "{ }" : `{ ${counted(attrs.size, "attribute")} }`;
  if (looksLikeDerivation(ev, attrs)) return preview("derivation", textAttribute(ev, attrs, "name") ?? count);
  if (textAttribute(ev, attrs, "_type") === "option") {
    return preview("option", optionSummary(ev, attrs));
  }
  // A large callable set, such as a package scope, is first of all a set.
  const signature = isFunctor(attrs) && attrs.size <= 4 ? signatureOf(ev, attrs) : undefined;
  return signature ? preview("function", showSignature(signature)) : preview("set", count);
}

export function previewOf(ev: Evaluator, value: Value | NixError): Preview {
  if (value instanceof NixError) return preview("error", `error: ${errorSummary(value)}`);
  if (value instanceof Attrs) return { ...setPreview(ev, value), size: value.size, callable: isFunctor(value) };
  if (isList(value)) {
    return {
      ...preview("list", value.length === 0 ? "[ ]" : `[ ${counted(value.length, "item")} ]`),
      size: value.length,
    };
  }
  if (isString(value)) {
    const bytes = textOf(value);
    return preview("string", readable(quoteString(bytes.slice(0, 4 * MAX_TEXT + 4))), bytes);
  }
  if (value instanceof NixPath) return preview("path", readable(ev.files.physical(value.path) ?? value.path));
  if (isFunction(value)) {
    const signature = signatureOf(ev, value);
    const text = signature ? showSignature(signature) : "function";
    return preview("function", text, value instanceof Closure ? value.lambda.text() : text);
  }
  return preview(typeOf(value) as ValueKind, printBriefly(ev, value));
}

/** A set in a list goes by its `name`, as a package does. */
export function itemName(ev: Evaluator, item: Value | NixError): string {
  const name = item instanceof Attrs ? textAttribute(ev, item, "name") : undefined;
  return name ? preview("set", name).text : previewOf(ev, item).text;
}

function standInText(standIn: StandIn): string {
  if (standIn.kind === "input") return inputSummary(standIn.edge);
  return (standIn.kind === "host" && HOST_OUTPUTS.get(standIn.output)) || "not evaluated until opened";
}

export function previewAt(scope: Scope, selector: Selector): Preview {
  const ev = scope.evaluator;
  // Reading the value of a retired option would fail, or log a warning.
  const retirement = retirementAt(scope, selector);
  if (retirement !== undefined) return preview("retired", retirement);
  const standIn = standInAt(scope, selector);
  if (standIn !== undefined) return { ...preview("set", standInText(standIn)), size: 1 };
  const value = attempt(() => scope.valueAt(selector));
  const whole = previewOf(ev, value);
  if (!(value instanceof Attrs)) return whole;
  const name = whole.kind === "set" && selector.steps.at(-1)?.kind === "index" && textAttribute(ev, value, "name");
  if (isFlakeRoot(scope, selector) && hasInputsRow(scope)) return { ...whole, size: Math.max(1, whole.size) };
  return name ? { ...preview("set", `${name}  ${whole.text}`), size: whole.size, callable: whole.callable } : whole;
}

/** What `/` looks through in a list: for each index, what its row shows. */
export function itemNamesAt(scope: Scope, selector: Selector): string[] {
  const [ev, list] = [scope.evaluator, scope.valueAt(selector)];
  return (isList(list) ? itemsOf(list) : []).map((item) => {
    ev.tick();
    return itemName(
      ev,
      attempt(() => force(item)),
    );
  });
}

export function childrenAt(scope: Scope, selector: Selector, onlyMine = false): Children {
  const [ev, value] = [scope.evaluator, scope.valueAt(selector)];
  if (!(value instanceof Attrs)) {
    const length = isList(value) ? value.length : 0;
    const indices = onlyMine ? myIndices(scope, selector, length) : undefined;
    return indices ? { kind: "items", count: indices.length, indices } : { kind: "items", count: length };
  }
  const names = onlyMine ? myNames(scope, selector, value) : value.names(ev.symbols);
  if (isPerSystem(scope, selector)) return packNames(names, [], [ev.host.system]);
  if (!isFlakeRoot(scope, selector)) return packNames(names, retiredChildren(scope, selector));
  const isAdded = !onlyMine && hasInputsRow(scope) && !names.includes("inputs");
  return packNames(isAdded ? [...names, "inputs"] : names, ["inputs"], [...HOST_OUTPUTS.keys()]);
}
