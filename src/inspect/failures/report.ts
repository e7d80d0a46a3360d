import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { asNixError, type NixError } from "../../../evaluator/errors/error.ts";
import { suggestion } from "../../../evaluator/errors/suggestions.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { FetchError, PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { formatError } from "../../../evaluator/print/error.ts";
import { failureLine } from "../../shared/text/failure-line.ts";
import { truncate } from "../../shared/text/width.ts";
import { messageOf, oneLine, plainText } from "../values/messages.ts";
import { evaluatorOf, examine, onlyLineOf } from "./failure.ts";
import type { Whereabouts } from "./listing.ts";
import { isMine } from "./way.ts";
import { explanationText } from "./wording.ts";

const MAX_MESSAGE = 100_000;
const MAX_SUMMARY = 240;

function explained(ev: Evaluator, error: NixError, showTrace: boolean, where?: Whereabouts): Bytes {
  const message = formatError(evaluatorOf(error, ev), error, showTrace || ev.settings.showTrace);
  const failure = examine(ev, error, where);
  if (failure === undefined) return message;
  const { authors } = failure.witness;
  // Of a typed expression alone, Nix's message has shown all.
  const isIdle = failure.sections.length === 0 || onlyLineOf(failure)?.file.isFile === false;
  const explanation = isIdle ? "" : `\n\n${explanationText(authors, failure.sections)}`;
  return authors.withWorkTreePaths(message) + encode(explanation);
}

/** Whatever an evaluation threw, as a command prints it: in Nix's shape and then explained, never as a JavaScript stack. */
export function describeFailure(ev: Evaluator, error: unknown, showTrace: boolean, where?: Whereabouts): Bytes {
  const nixError = asNixError(error);
  if (nixError !== undefined) return explained(ev, nixError, showTrace, where);
  const isExpected = error instanceof FetchError || error instanceof PermissionNeeded;
  return encode(
    `error: ${isExpected ? "" : "internal error: "}${error instanceof Error ? error.message : String(error)}`,
  );
}

/** For a message line: the start of the message, my line or else the error's own, and what may have been meant. */
export function shortMessage(ev: Evaluator, error: NixError): string {
  const failure = examine(ev, error);
  const { asking = [], defined = [] } = failure?.leads ?? {};
  const mine = [...asking, ...defined, ...(failure?.way.steps.filter(isMine) ?? [])].map(({ at }) => at);
  const at = [...mine, evaluatorOf(error, ev).sources.locate(error.position)].find((place) => place?.file.isFile);
  const message = messageOf(error, MAX_MESSAGE);
  const ours = suggestion(error);
  const [written] = /Did you mean [^\n?]{1,200}\?/.exec(message) ?? [];
  // The place stands for the definitions that a module error goes on to list.
  const start = oneLine(
    (defined.length > 0 ? message.split(/\s*Definition values:/)[0] : message).replace(written ?? "", ""),
  );
  const place = at ? failure?.witness.authors.placeOf(at) : undefined;
  return failureLine(truncate(start, MAX_SUMMARY), place, ours === null ? written : plainText(ours));
}
