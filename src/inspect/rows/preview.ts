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
import { isList } from "../../../evaluator/values/lists.ts";
import { isString, textOf } from "../../../evaluator/values/strings.ts";
import { NixPath, typeOf, type Value } from "../../../evaluator/values/value.ts";
import { type Children, type Preview, packNames, type ValueKind } from "../../shared/protocol/row.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { escapeText, readable } from "../../shared/text/escape.ts";
import type { Scope } from "../../target/scope.ts";
import { retiredChildren, retirementAt } from "../modules/retired.ts";
import { optionSummary } from "../modules/summary.ts";
import { errorSummary } from "../values/messages.ts";
import { looksLikeDerivation, textAttribute } from "../values/read.ts";
import { showSignature, signatureOf } from "../values/signature.ts";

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

export function previewAt(scope: Scope, selector: Selector): Preview {
  // Reading the value of a retired option would fail, or log a warning.
  const retirement = retirementAt(scope, selector);
  if (retirement !== undefined) return preview("retired", retirement);
  return previewOf(
    scope.evaluator,
    attempt(() => scope.valueAt(selector)),
  );
}

export function childrenAt(scope: Scope, selector: Selector): Children {
  const value = scope.valueAt(selector);
  if (value instanceof Attrs) return packNames(value.names(scope.evaluator.symbols), retiredChildren(scope, selector));
  return { kind: "items", count: isList(value) ? value.length : 0 };
}
