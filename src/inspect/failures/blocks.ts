// The top of a failure's card.
import type { NixError } from "../../../evaluator/errors/error.ts";
import { suggestion } from "../../../evaluator/errors/suggestions.ts";
import { type Block, section, titleBlock } from "../../shared/protocol/card.ts";
import { readable } from "../../shared/text/escape.ts";
import { span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { excerpt } from "../source/source.ts";
import { messageOf } from "../values/messages.ts";
import { type Failure, onlyLineOf } from "./failure.ts";
import { explanationBlocks } from "./wording.ts";

const MAX_MESSAGE = 100_000;
/** A longer message would push the explanation out of sight, and so comes after it. */
const MAX_LEADING_LINES = 4;

export function failureBlocks(scope: Scope, error: NixError, failure: Failure | undefined): Block[] {
  const at = scope.evaluator.sources.locate(error.position);
  const hint = suggestion(error);
  const message = messageOf(error, MAX_MESSAGE).trim();
  const textOf = (text: string): Block => ({
    kind: "text",
    spans: [span(text, "error"), span(hint ? `\n${readable(hint)}` : "")],
  });
  const only = failure && onlyLineOf(failure);
  // The excerpt below the message is then all that there is to say.
  const isPlain = failure === undefined || (only?.file === at?.file && only?.line === at?.line && at !== null);
  const explanation = isPlain ? [] : explanationBlocks(failure.witness.authors, failure.sections);
  const lines = message.split("\n");
  const isLong = explanation.length > 0 && lines.length > MAX_LEADING_LINES;
  return [
    titleBlock("error"),
    textOf(isLong ? `${lines.slice(0, lines[0].endsWith("assertions:") ? 2 : 1).join("\n")} …` : message),
    ...explanation,
    ...section("Message", isLong && textOf(message)),
    ...(at ? [excerpt(scope, at, 2, 2)] : []),
  ];
}
