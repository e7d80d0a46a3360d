// Builds the card of a value: what its kind has to say, then where it is defined. To add a card, write a function
// under cards/ that returns `Details`, and choose it in `detailsOf`.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isList } from "../../../evaluator/values/lists.ts";
import { isString } from "../../../evaluator/values/strings.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import { NixPath, typeOf, type Value } from "../../../evaluator/values/value.ts";
import type { Card } from "../../shared/protocol/card.ts";
import { section, titleBlock } from "../../shared/protocol/card.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { standInAt } from "../flakes/outputs.ts";
import { locate } from "../modules/locate.ts";
import { retirementAt } from "../modules/retired.ts";
import { previewOf } from "../rows/preview.ts";
import { type Definition, definitionOf } from "../source/definition.ts";
import { editable, excerpt } from "../source/source.ts";
import { looksLikeDerivation, textAttribute } from "../values/read.ts";
import { signatureOf } from "../values/signature.ts";
import { listDetails, setDetails } from "./collection.ts";
import { derivationDetails } from "./derivation.ts";
import type { Details } from "./details.ts";
import { errorDetails } from "./error.ts";
import { flakeDetails, inputsDetails, standInDetails } from "./flake.ts";
import { functionDetails } from "./function.ts";
import { isFileEntry, withGenerated } from "./generated.ts";
import { optionDetails } from "./option.ts";
import { pathDetails, stringDetails } from "./text.ts";

/** The stages after the first, each costlier than the one before. */
const WITH_OPTION = 1;
/** Store paths, and the items of a list. */
const COSTLY = 2;

interface Request {
  readonly selector: Selector;
  readonly stage: number;
  readonly full: boolean;
  readonly binding: Definition | undefined;
}

function detailsOf(scope: Scope, value: Value | NixError, { selector, stage, full, binding }: Request): Details {
  const ev = scope.evaluator;
  if (value instanceof NixError) return errorDetails(scope, value, full, selector);
  if (value instanceof Attrs && looksLikeDerivation(ev, value)) {
    return derivationDetails(scope, value, stage >= COSTLY, binding, selector);
  }
  const signature = signatureOf(ev, value);
  if (signature) return functionDetails(ev, value, signature, binding);
  if (value instanceof Attrs) return setDetails(ev, value);
  if (isList(value)) return listDetails(ev, value, stage >= COSTLY, full);
  if (isString(value)) return stringDetails(value, full);
  if (value instanceof NixPath) return pathDetails(ev, value);
  return { blocks: [titleBlock(typeOf(value)), { kind: "code", text: previewOf(ev, value).text }] };
}

/** The place to show below the details, and to edit. */
function placeBlocks(scope: Scope, value: Value | NixError, details: Details, binding?: Definition): Card {
  const failedAt = value instanceof NixError ? scope.evaluator.sources.locate(value.position) : null;
  const at = details.definedAt ?? (binding?.isOwn ? binding.at : (failedAt ?? binding?.at));
  const { dataFile } = scope.opened;
  if (!at) return { blocks: [], definition: dataFile && { file: dataFile.path, line: 1, column: 1 } };
  const isShown = at.file === failedAt?.file && at.line === failedAt.line;
  const heading = details.definedAt || binding?.isOwn ? "Defined at" : "Inside";
  return { blocks: section(heading, !isShown && excerpt(scope, at)), definition: editable(scope, at) };
}

/** Asking for the whole screen is asking to evaluate another system's output. */
function flakeCard(scope: Scope, selector: Selector, full: boolean): Card | undefined {
  const [flake, standIn] = [scope.flake(), standInAt(scope, selector)];
  const value = flake && !standIn ? attempt(() => scope.valueAt(selector)) : undefined;
  let details: Details | undefined;
  if (standIn && !(full && standIn.kind === "system")) details = standInDetails(scope, standIn);
  else if (flake && value === flake.inputs) details = inputsDetails(scope, flake.inputs);
  else if (flake && value && [flake.outputs, flake.self].some((lazy) => peek(lazy) === value))
    details = flakeDetails(scope, flake);
  const place = details && placeBlocks(scope, null, details, definitionOf(scope, selector));
  return details && place && { ...place, blocks: [...details.blocks, ...place.blocks] };
}

/** `full` is for the whole screen, where a long string or trace is not cut as early as in the pane. */
export function describeAt(scope: Scope, selector: Selector, stage = 0, full = false): Card {
  const ev = scope.evaluator;
  const retirement = retirementAt(scope, selector);
  if (retirement?.startsWith("renamed")) return optionDetails(scope, selector) ?? { blocks: [titleBlock(retirement)] };
  const ofFlake = flakeCard(scope, selector, full);
  if (ofFlake) return ofFlake;
  const value = attempt(() => scope.valueAt(selector));
  const binding = definitionOf(scope, selector);
  const details = detailsOf(scope, value, { selector, stage, full, binding });
  const blocks = [...details.blocks];
  const doc = binding?.doc;
  if (doc && !blocks.some((block) => block.kind === "markdown" && block.text === doc)) {
    blocks.splice(1, 0, { kind: "markdown", text: doc });
  }
  const isOption = !(value instanceof NixError) && textAttribute(ev, value, "_type") === "option";
  const isDerivation = !(value instanceof NixError) && looksLikeDerivation(ev, value);
  const inModules = locate(scope, selector) !== undefined;
  const option = isOption || (inModules && stage >= WITH_OPTION) ? optionDetails(scope, selector) : undefined;
  if (option && isOption) return option;
  const isCostly =
    isDerivation || (!(value instanceof NixError) && (isFileEntry(ev, value) || (isList(value) && value.length > 0)));
  const nextStage = [inModules && WITH_OPTION, isCostly && COSTLY].find((next) => next && next > stage);
  // Until the option is known, the only position at hand may be the module system's own code.
  const place = option ?? (nextStage === WITH_OPTION ? { blocks: [] } : placeBlocks(scope, value, details, binding));
  // Why an option has this package matters more than what the package is.
  blocks.splice(option && isDerivation ? 2 : blocks.length, 0, ...place.blocks);
  const isReady = !(value instanceof NixError) && (!isCostly || stage >= COSTLY);
  return {
    blocks: isReady ? withGenerated(ev, value, blocks, full) : blocks,
    definition: place.definition,
    nextStage: nextStage || undefined,
  };
}
