// `config.warnings` and the failed `config.assertions` of a module system, which only a whole build would say.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { expectItems } from "../../../evaluator/values/expect.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { attrStep, childSelector, indexStep, parentSelector, type Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { type Cause, causeOfCollected } from "../../target/witness/cause.ts";
import { locate } from "../modules/locate.ts";
import { bytesAttribute, bytesOf, hasAttribute, itemsAttribute, lazyAttribute } from "../modules/read.ts";
import { tryForce } from "../values/read.ts";
import { witnessIn } from "./stacks.ts";

type Option = "assertions" | "warnings";

/** One item, or the reason that it or the whole list cannot be evaluated. */
export type Collected = { readonly option: Option; readonly selector: Selector } & (
  | { readonly message: Bytes; readonly cause: Cause }
  | { readonly error: NixError }
);

/** The nearest set with `config` and `options` that a selector passes through, or ends at. */
export function systemAround(scope: Scope, selector: Selector): Selector | undefined {
  const above = parentSelector(selector);
  return locate(scope, childSelector(selector, attrStep("config")))?.holder ?? (above && systemAround(scope, above));
}

/** The file that defined each item. */
function definersOf(scope: Scope, option: Selector): (Bytes | undefined)[] {
  const ev = scope.evaluator;
  const value = attempt(() => scope.valueAt(option));
  const definitions =
    value instanceof NixError ? [] : itemsAttribute(ev, value, "definitionsWithLocations").map(tryForce);
  return definitions.flatMap((each) => itemsAttribute(ev, each, "value").map(() => bytesAttribute(ev, each, "file")));
}

/** The message may not tell where it is written, but the module system knows the file. */
function causeOfItem(scope: Scope, option: Option, message: Bytes, definer: Bytes | undefined): Cause {
  const witness = witnessIn(scope);
  const cause = causeOfCollected(witness, message);
  const file = definer === undefined ? undefined : witness.settings.fileNamed(definer);
  const at = file && witness.settings.matchesIn(file, { path: [option] }, true)[0]?.at;
  if (at === undefined || cause.mine.some((each) => each.file === file)) return cause;
  if (witness.authors.of(at.file) === "me") return { mine: [at, ...cause.mine] };
  return cause.mine.length > 0 ? cause : { theirs: at, ...cause };
}

function itemsOf(scope: Scope, system: Selector, option: Option): Collected[] {
  const ev = scope.evaluator;
  const below = (side: string): Selector => childSelector(childSelector(system, attrStep(side)), attrStep(option));
  const options = attempt(() => scope.valueAt(childSelector(system, attrStep("options"))));
  if (options instanceof NixError || !hasAttribute(ev, options, option)) return [];
  const items = attempt(() => expectItems(ev, scope.valueAt(below("config"))));
  if (items instanceof NixError) return [{ option, selector: below("config"), error: items }];
  const definers = definersOf(scope, below("options"));
  return items.flatMap((item, index): Collected[] => {
    let selector = childSelector(below("config"), indexStep(index));
    const message = attempt(() => {
      const value = force(item);
      if (!(value instanceof Attrs)) return bytesOf(ev, value);
      const part = (name: string): ReturnType<typeof force> => {
        selector = { ...selector, steps: [...below("config").steps, indexStep(index), attrStep(name)] };
        return force(lazyAttribute(ev, value, name));
      };
      return part("assertion") === false ? bytesOf(ev, part("message")) : undefined;
    });
    if (message instanceof NixError) return [{ option, selector, error: message }];
    // An item that is itself under `mkIf` may have been dropped, and the rest have then moved.
    const definer = definers.length === items.length ? definers[index] : undefined;
    return message === undefined
      ? []
      : [{ option, selector, message, cause: causeOfItem(scope, option, message, definer) }];
  });
}

export const collectedIn = (scope: Scope, system: Selector): Collected[] => [
  ...itemsOf(scope, system, "assertions"),
  ...itemsOf(scope, system, "warnings"),
];
