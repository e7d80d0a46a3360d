// Evaluates a value into plain data, within limits. What cannot be copied leaves a mark in its place and spoils nothing
// around it, so this ends on any value: cyclic, endless, or all of nixpkgs.

import { type Bytes, decode } from "../../../evaluator/base/bytes.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Coerce, coerceToText } from "../../../evaluator/eval/coerce.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isFunction } from "../../../evaluator/values/functions.ts";
import { isList, itemsOf } from "../../../evaluator/values/lists.ts";
import { ContextCollector, isString, textOf } from "../../../evaluator/values/strings.ts";
import { force, peek } from "../../../evaluator/values/thunk.ts";
import { type Int, type Lazy, type NixFloat, NixPath, type Value } from "../../../evaluator/values/value.ts";
import { attrStep, indexStep, type Step } from "../../shared/selectors/selector.ts";
import { readable } from "../../shared/text/escape.ts";
import { isText } from "../../shared/text/names.ts";
import { errorSummary } from "../values/messages.ts";
import { looksLikeDerivation, textAttribute } from "../values/read.ts";

export type Snapshot =
  | { readonly kind: "scalar"; readonly value: null | boolean | Int | NixFloat }
  | { readonly kind: "string" | "path" | "derivation"; readonly text: string }
  | { readonly kind: "list"; readonly items: Snapshot[] }
  | { readonly kind: "set"; readonly entries: [name: string, value: Snapshot][] }
  /** Not evaluated, in a glance. */
  | { readonly kind: "unread" }
  | { readonly kind: "mark"; readonly text: string };

export interface Limits {
  readonly values: number;
  readonly bytes: number;
  readonly depth: number;
  /** Each costs a store path, which takes far longer than any other value. */
  readonly derivations: number;
  /** For a glance: from this depth on, only what is evaluated already is shown. */
  readonly evaluatedDepth?: number;
}

export interface Omission {
  readonly reason: "error" | "function" | "cycle" | "bytes" | "limit";
  readonly steps: readonly Step[];
}

const CARD_TEXT = 1000;
const CUT = "left out: too large";

export class Snapshotter {
  readonly omissions: Omission[] = [];
  private readonly steps: Step[] = [];
  private readonly ancestors = new Set<Value>();
  private readonly used = { values: 0, bytes: 0, derivations: 0 };

  constructor(
    private readonly ev: Evaluator,
    private readonly limits: Limits,
    /**
     * A derivation is its store path, but for a card only its name. For JSON, as in `toJSON`, any set with `outPath` or
     * `__toString` is its string too.
     */
    private readonly purpose: "nix" | "json" | "card",
  ) {}

  take(lazy: Lazy): Snapshot {
    this.ev.tick();
    this.used.values++;
    if (this.steps.length >= (this.limits.evaluatedDepth ?? Infinity) && peek(lazy) === undefined)
      return { kind: "unread" };
    const value = attempt(() => this.simplified(force(lazy)));
    if (value instanceof NixError) return this.mark("error", `error: ${errorSummary(value)}`);
    if (this.purpose === "card" && looksLikeDerivation(this.ev, value)) {
      return { kind: "derivation", text: textAttribute(this.ev, value, "name") ?? "derivation" };
    }
    if (isString(value)) return this.text("string", textOf(value));
    if (value instanceof NixPath) return this.text("path", this.ev.files.physical(value.path) ?? value.path);
    if (isFunction(value)) return this.mark("function", "function");
    if (!(value instanceof Attrs || isList(value))) return { kind: "scalar", value };
    if (this.ancestors.has(value)) return this.mark("cycle", "cycle");
    if (this.steps.length >= this.limits.depth) return this.mark("limit", "left out: too deep");
    this.ancestors.add(value);
    const snapshot = value instanceof Attrs ? this.set(value) : this.list(itemsOf(value));
    this.ancestors.delete(value);
    return snapshot;
  }

  private get isFull(): boolean {
    const { used, limits } = this;
    return used.values >= limits.values || used.bytes >= limits.bytes || used.derivations >= limits.derivations;
  }

  private simplified(value: Value): Value {
    if (!(value instanceof Attrs) || this.purpose === "card") return value;
    const isDerivation = looksLikeDerivation(this.ev, value);
    if (isDerivation) this.used.derivations++;
    if (this.purpose === "json" && value.get(Sym.__toString) !== undefined) {
      return coerceToText(this.ev, value, new ContextCollector(), Coerce.Plain);
    }
    const outPath = isDerivation || this.purpose === "json" ? value.get(Sym.outPath) : undefined;
    return outPath === undefined ? value : this.simplified(force(outPath));
  }

  private mark(reason: Omission["reason"], text: string): Snapshot {
    this.omissions.push({ reason, steps: [...this.steps] });
    this.used.bytes += text.length;
    return { kind: "mark", text };
  }

  private text(kind: "string" | "path", bytes: Bytes): Snapshot {
    this.used.bytes += bytes.length;
    if (this.purpose === "card")
      return { kind, text: readable(bytes.slice(0, CARD_TEXT)) + (bytes.length > CARD_TEXT ? "…" : "") };
    if (bytes.length > this.limits.bytes) return this.mark("limit", CUT);
    return isText(bytes) ? { kind, text: decode(bytes) } : this.mark("bytes", "not UTF-8");
  }

  private child(step: Step, lazy: Lazy): Snapshot {
    this.steps.push(step);
    this.used.bytes += 2 * this.steps.length + (step.kind === "attr" ? step.name.length : 0);
    const snapshot = step.kind === "attr" && !isText(step.name) ? this.mark("bytes", "not UTF-8") : this.take(lazy);
    this.steps.pop();
    return snapshot;
  }

  private list(lazies: readonly Lazy[]): Snapshot {
    const items: Snapshot[] = [];
    while (items.length < lazies.length && !this.isFull)
      items.push(this.child(indexStep(items.length), lazies[items.length]));
    if (items.length < lazies.length) items.push(this.mark("limit", CUT));
    return { kind: "list", items };
  }

  private set(attrs: Attrs): Snapshot {
    const entries: [string, Snapshot][] = [];
    const { names, slots } = attrs.shape.listing(this.ev.symbols);
    for (let at = 0; at < names.length && !this.isFull; at++) {
      entries.push([readable(names[at]), this.child(attrStep(names[at]), attrs.values[slots[at]])]);
    }
    if (entries.length < names.length) entries.push(["…", this.mark("limit", CUT)]);
    return { kind: "set", entries };
  }
}
