import type { NixError } from "../../../evaluator/errors/error.ts";
import { section } from "../../shared/protocol/card.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { type Span, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { witnessOf } from "../../target/witness/witness.ts";
import { failureBlocks } from "../failures/blocks.ts";
import { examine } from "../failures/failure.ts";
import { placeName } from "../source/source.ts";
import { plainText } from "../values/messages.ts";
import type { Details } from "./details.ts";

const PANE_FRAMES = 60;
const FULL_FRAMES = 2000;

/** Innermost first. A frame that recursion repeats is shown once. */
function traceSpans(scope: Scope, error: NixError, limit: number): Span[] {
  const distinct = [...new Map(error.trace.map((frame) => [`${frame.position} ${frame.text}`, frame])).values()];
  const authors = witnessOf(scope.evaluator)?.authors;
  const spans = distinct.slice(0, limit).flatMap(({ text, position }) => {
    const at = scope.evaluator.sources.locate(position);
    const place = at ? [span(`  ${placeName(scope, at)}\n`, "path")] : [];
    return [span("… ", "dim"), span(`${plainText(authors?.withWorkTreePaths(text) ?? text)}\n`), ...place];
  });
  const repeats = error.trace.length - distinct.length;
  if (distinct.length > limit) spans.push(span(`${counted(distinct.length - limit, "more frame")}\n`, "dim"));
  if (repeats > 0) spans.push(span(`${counted(repeats, "repeated frame")} left out\n`, "dim"));
  return spans.map((piece, at) => (at === spans.length - 1 ? span(piece.text.trimEnd(), piece.role) : piece));
}

/** With `selector`, the module system around the value is asked who wants a refused package. */
export function errorDetails(scope: Scope, error: NixError, full: boolean, selector?: Selector): Details {
  const trace = error.trace.length > 0 && traceSpans(scope, error, full ? FULL_FRAMES : PANE_FRAMES);
  const failure = examine(scope.evaluator, error, selector && { scope, selector });
  return {
    blocks: [...failureBlocks(scope, error, failure), ...section("Trace", trace && { kind: "text", spans: trace })],
  };
}
