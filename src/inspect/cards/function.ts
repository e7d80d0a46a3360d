import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { Builtin, Closure } from "../../../evaluator/values/functions.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import type { Block, Field } from "../../shared/protocol/card.ts";
import { noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import { counted } from "../../shared/text/count.ts";
import { highlightNix } from "../../shared/text/highlight.ts";
import { span } from "../../shared/text/styled.ts";
import { commentAbove, defaultText, type LambdaNotes, lambdaNotes } from "../source/comments.ts";
import type { Definition } from "../source/definition.ts";
import { type NamedArgument, namedArguments, type Signature, showSignature } from "../values/signature.ts";
import type { Details } from "./details.ts";

function argumentField(ev: Evaluator, { name, optional, position }: NamedArgument): Field {
  if (!optional) return { label: name, value: [] };
  const at = ev.sources.locate(position);
  const text = at && defaultText(at);
  return { label: name, value: text ? [span("? ", "dim"), ...highlightNix(text)[0]] : [span("optional", "dim")] };
}

/** Required names run on as text; each optional one gets a line for its default. */
function argumentBlocks(ev: Evaluator, named: readonly NamedArgument[]): Block[] {
  const required = named.filter(({ optional }) => !optional).map(({ name }) => name);
  const fields = named.filter(({ optional }) => optional).map((argument) => argumentField(ev, argument));
  return [
    ...section("Arguments", required.length > 0 && { kind: "text", spans: [span(required.join(", "), "label")] }),
    ...section("Optional arguments", fields.length > 0 && { kind: "fields", fields }),
  ];
}

function notesOf(ev: Evaluator, { target }: Signature): LambdaNotes {
  if (target instanceof Builtin) return { doc: target.doc, applied: 0, name: `builtins.${target.name}` };
  if (!(target instanceof Closure)) {
    return { doc: target.builtin.doc, applied: target.args.length, name: `builtins.${target.builtin.name}` };
  }
  const at = ev.sources.locate(target.lambda.position);
  return at ? lambdaNotes(at) : { applied: 0 };
}

const MAX_INLINE_NAMES = 4;

/** A long set pattern is left to the list of arguments. */
function signatureBlocks(signature: Signature): Block[] {
  const [, ...rest] = signature.parameters;
  if (namedArguments(signature).length <= MAX_INLINE_NAMES) return [{ kind: "code", text: showSignature(signature) }];
  return rest.length === 0
    ? []
    : [{ kind: "code", text: showSignature({ ...signature, parameters: ["{ … }", ...rest] }) }];
}

export function functionDetails(ev: Evaluator, value: Value, signature: Signature, binding?: Definition): Details {
  const { target } = signature;
  const notes = notesOf(ev, signature);
  const isWrapped = value instanceof Attrs;
  const isPartial = notes.applied > 0 && !isWrapped;
  // A comment on the attribute is about this very function; the lambda's may be about a more general one.
  const doc = binding?.doc ?? notes.doc;
  const isInner = notes.isInner && notes.name !== binding?.name;
  const ownPlaces = [binding?.isOwn ? binding.at : undefined, isPartial || isInner ? undefined : notes.boundAt];
  const comment = doc === undefined ? ownPlaces.map((at) => at && commentAbove(at)).find(Boolean) : undefined;
  const isBorrowed = (isPartial || isInner) && binding?.doc === undefined && doc !== undefined;
  const given = isPartial ? ` given ${counted(notes.applied, "argument")}` : "";
  const origin = notes.name && (isInner ? `made by ${notes.name}` : notes.name + given);
  const facts = isWrapped ? ["a set with __functor"] : origin ? [origin] : [];
  const blocks: Block[] = [
    titleBlock(target instanceof Builtin && !isWrapped ? "builtin" : "function", ...facts),
    ...signatureBlocks(signature),
    ...(isBorrowed ? [noteBlock(`About ${notes.name ?? "the whole function"}:`)] : []),
    ...(doc ? [{ kind: "markdown", text: doc } as const] : []),
    ...(comment ? [{ kind: "text", spans: [span(comment)] } as const] : []),
    ...argumentBlocks(ev, namedArguments(signature)),
  ];
  if (binding?.doc !== undefined || (binding?.isOwn && isPartial)) return { blocks };
  if (notes.boundAt && !isPartial && !isInner && !isWrapped) return { blocks, definedAt: notes.boundAt };
  const [first] = isWrapped ? namedArguments(signature) : [];
  const position = first?.position || (target instanceof Closure ? target.lambda.position : 0);
  return { blocks, definedAt: ev.sources.locate(position) ?? undefined };
}
