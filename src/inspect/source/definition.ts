import type { Location as SourceLocation } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import { parentSelector, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { attribute } from "../values/read.ts";
import { bindingNotes } from "./comments.ts";

export interface Definition {
  readonly at: SourceLocation;
  readonly name?: string;
  readonly doc?: string;
  /** False when the value has no position of its own, as a list item has none, and `at` is that of an ancestor. */
  readonly isOwn: boolean;
}

const MAX_ALIASES = 4;

/** Follows `inherit (self.strings) x` to the sibling `strings`, if that holds the very same value. */
function attributeDefinition(ev: Evaluator, parent: Attrs, name: string, aliases = 0): Definition | undefined {
  const at = ev.sources.locate(parent.positionOf(ev.symbols.intern(name)) ?? 0);
  if (at === null) return undefined;
  const { doc, inheritedFrom } = bindingNotes(at);
  const value = peek(parent.lookUp(ev.symbols, name) ?? null);
  const origin = inheritedFrom && aliases < MAX_ALIASES ? parent.lookUp(ev.symbols, inheritedFrom) : undefined;
  const home = origin === undefined ? undefined : peek(origin);
  const isAlias = doc === undefined && home instanceof Attrs && value !== undefined;
  const original = isAlias && attribute(ev, home, name) === value && attributeDefinition(ev, home, name, aliases + 1);
  return original || { at, name, doc, isOwn: true };
}

/** Where the attribute at `selector` is written, or else the nearest attribute around it. */
export function definitionOf(scope: Scope, selector: Selector): Definition | undefined {
  const above = parentSelector(selector);
  const step = selector.steps.at(-1);
  if (!above) return undefined;
  const parent = attempt(() => scope.valueAt(above));
  const own =
    step?.kind === "attr" && parent instanceof Attrs && attributeDefinition(scope.evaluator, parent, step.name);
  if (own) return own;
  const outer = definitionOf(scope, above);
  return outer && { at: outer.at, isOwn: false };
}
