import type { NixError } from "../../../evaluator/errors/error.ts";
import { suggestion } from "../../../evaluator/errors/suggestions.ts";
import type { Block } from "../../shared/protocol/card.ts";
import { section, titleBlock } from "../../shared/protocol/card.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { type Span, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { excerpt, placeName } from "../source/source.ts";
import { withoutColours } from "../values/messages.ts";
import type { Details } from "./details.ts";

const PANE_FRAMES = 60;
const FULL_FRAMES = 2000;
const MAX_MESSAGE = 100_000;

/** Innermost first. A frame that recursion repeats is shown once. */
function traceSpans(scope: Scope, error: NixError, limit: number): Span[] {
  const distinct = [...new Map(error.trace.map((frame) => [`${frame.position} ${frame.text}`, frame])).values()];
  const spans = distinct.slice(0, limit).flatMap(({ text, position }) => {
    const at = scope.evaluator.sources.locate(position);
    const place = at ? [span(`  ${placeName(scope, at)}\n`, "path")] : [];
    return [span("… ", "dim"), span(`${withoutColours(readable(text))}\n`), ...place];
  });
  const repeats = error.trace.length - distinct.length;
  if (distinct.length > limit) spans.push(span(`${counted(distinct.length - limit, "more frame")}\n`, "dim"));
  if (repeats > 0) spans.push(span(`${counted(repeats, "repeated frame")} left out\n`, "dim"));
  return spans.map((piece, at) => (at === spans.length - 1 ? span(piece.text.trimEnd(), piece.role) : piece));
}

export function errorDetails(scope: Scope, error: NixError, full: boolean): Details {
  const at = scope.evaluator.sources.locate(error.position) ?? undefined;
  const message = withoutColours(readable(error.message.slice(0, MAX_MESSAGE))).trim();
  const hint = suggestion(error);
  const blocks: Block[] = [
    titleBlock("error"),
    { kind: "text", spans: [span(message, "error"), span(hint ? `\n${readable(hint)}` : "")] },
    ...(at ? [excerpt(scope, at, 2, 2)] : []),
    ...section(
      "Trace",
      error.trace.length > 0 && { kind: "text", spans: traceSpans(scope, error, full ? FULL_FRAMES : PANE_FRAMES) },
    ),
  ];
  return { blocks };
}
