// Builds the card of a value: what its kind has to say, then where it is defined. To add a card, write a function
// under cards/ that returns `Details`, and choose it in `detailsOf`.
import { NixError } from "../../evaluator/errors/error.ts";
import { Attrs } from "../../evaluator/values/attrs.ts";
import { isList } from "../../evaluator/values/lists.ts";
import { isString } from "../../evaluator/values/strings.ts";
import { NixPath, typeOf, type Value } from "../../evaluator/values/value.ts";
import { attempt } from "../selectors/attempt.ts";
import type { Scope } from "../selectors/scope.ts";
import type { Selector } from "../selectors/selector.ts";
import type { Block, Card } from "./card.ts";
import { listDetails, setDetails } from "./cards/collection.ts";
import { derivationDetails } from "./cards/derivation.ts";
import { type Details, titleBlock } from "./cards/details.ts";
import { errorDetails } from "./cards/error.ts";
import { functionDetails } from "./cards/function.ts";
import { pathDetails, stringDetails } from "./cards/text.ts";
import { type Definition, definitionOf } from "./definition.ts";
import { looksLikeDerivation } from "./inspect.ts";
import { previewOf } from "./preview.ts";
import { signatureOf } from "./signature.ts";
import { editable, excerpt } from "./source.ts";

/** The stages after the first, each costlier than the one before. */
const WITH_STORE_PATHS = 2;

interface Request {
  readonly stage: number;
  readonly full: boolean;
  readonly binding: Definition | undefined;
}

function detailsOf(scope: Scope, value: Value | NixError, { stage, full, binding }: Request): Details {
  const ev = scope.evaluator;
  if (value instanceof NixError) return errorDetails(scope, value, full);
  if (value instanceof Attrs && looksLikeDerivation(ev, value)) {
    return derivationDetails(scope, value, stage >= WITH_STORE_PATHS);
  }
  const signature = signatureOf(ev, value);
  if (signature) return functionDetails(ev, value, signature, binding);
  if (value instanceof Attrs) return setDetails(ev, value);
  if (isList(value)) return listDetails(ev, value);
  if (isString(value)) return stringDetails(value, full);
  if (value instanceof NixPath) return pathDetails(ev, value);
  return { blocks: [titleBlock(typeOf(value)), { kind: "code", text: previewOf(ev, value).text }] };
}

/** `full` is for the whole screen, where a long string or trace is not cut as early as in the pane. */
export function describeAt(scope: Scope, selector: Selector, stage = 0, full = false): Card {
  const ev = scope.evaluator;
  const value = attempt(() => scope.valueAt(selector));
  const binding = definitionOf(scope, selector);
  const details = detailsOf(scope, value, { stage, full, binding });
  const blocks: Block[] = [...details.blocks];
  const { doc } = binding ?? {};
  if (doc && !blocks.some((block) => block.kind === "markdown" && block.text === doc)) {
    blocks.splice(1, 0, { kind: "markdown", text: doc });
  }
  const failedAt = value instanceof NixError ? ev.sources.locate(value.position) : null;
  const at = details.definedAt ?? (binding?.isOwn ? binding.at : (failedAt ?? binding?.at));
  if (at && !(at.file === failedAt?.file && at.line === failedAt.line)) {
    const isInside = !details.definedAt && !binding?.isOwn;
    blocks.push({ kind: "heading", text: isInside ? "Inside" : "Defined at" }, excerpt(scope, at));
  }
  const isDerivation = !(value instanceof NixError) && looksLikeDerivation(ev, value);
  const nextStage = isDerivation && stage < WITH_STORE_PATHS ? WITH_STORE_PATHS : undefined;
  return { blocks, definition: at && editable(scope, at), nextStage };
}
