import { decode } from "../../../evaluator/base/bytes.ts";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Coerce, coerceToText } from "../../../evaluator/eval/coerce.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { describeType } from "../../../evaluator/values/expect.ts";
import { ContextCollector, isString } from "../../../evaluator/values/strings.ts";
import { NixPath, type Value } from "../../../evaluator/values/value.ts";
import type { Exported, ExportFormat } from "../../shared/protocol/copy.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { isText } from "../../shared/text/names.ts";
import type { Scope } from "../../target/scope.ts";
import { errorSummary } from "../values/messages.ts";
import { type Limits, type Omission, Snapshotter } from "./snapshot.ts";
import { writeJson, writeNix } from "./write.ts";

const COPY_LIMITS: Limits = { values: 200_000, bytes: 8_000_000, depth: 100, derivations: 500 };
const NAMED_PER_NOTE = 3;

const NOTES: Readonly<Record<Omission["reason"], (count: number) => string>> = {
  error: (count) => `${counted(count, "value")} failed`,
  function: (count) => `${counted(count, "function")} left out`,
  cycle: (count) => `${counted(count, "cycle")} cut`,
  bytes: (count) => `${counted(count, "string")} not UTF-8`,
  limit: () => "too large, so cut short",
};

function notesOf(omissions: readonly Omission[]): string[] {
  return Object.entries(NOTES).flatMap(([reason, note]) => {
    const found = omissions.filter((omission) => omission.reason === reason);
    const names = reason === "limit" ? [] : found.slice(0, NAMED_PER_NOTE).map(({ steps }) => showSelector({ steps }));
    const where = names.length === 0 ? "" : ` (${names.join(", ")}${found.length > names.length ? ", …" : ""})`;
    return found.length === 0 ? [] : [note(found.length) + where];
  });
}

function rawText(ev: Evaluator, value: Value): Exported {
  const isStringLike = value instanceof Attrs && (value.get(Sym.outPath) ?? value.get(Sym.__toString)) !== undefined;
  if (!(isString(value) || value instanceof NixPath || isStringLike)) {
    return { refusal: `${describeType(value)} has no raw text; copy it as Nix or as JSON` };
  }
  const real = value instanceof NixPath ? ev.files.physical(value.path) : null;
  const bytes = real ?? coerceToText(ev, value, new ContextCollector(), Coerce.Plain);
  if (bytes.length > COPY_LIMITS.bytes) return { refusal: `too large to copy: ${counted(bytes.length, "byte")}` };
  return { text: decode(bytes), notes: isText(bytes) ? [] : ["bytes that are not UTF-8 were replaced"] };
}

function exportValue(ev: Evaluator, value: Value, format: ExportFormat): Exported {
  if (format === "raw") return rawText(ev, value);
  const snapshotter = new Snapshotter(ev, COPY_LIMITS, format);
  const snapshot = snapshotter.take(value);
  if (snapshot.kind === "mark") return { refusal: `cannot copy this value (${snapshot.text})` };
  return { text: (format === "json" ? writeJson : writeNix)(snapshot), notes: notesOf(snapshotter.omissions) };
}

export function exportAt(scope: Scope, selector: Selector, format: ExportFormat): Exported {
  const exported = attempt(() => exportValue(scope.evaluator, scope.valueAt(selector), format));
  return exported instanceof NixError
    ? { refusal: `cannot copy this value (error: ${errorSummary(exported)})` }
    : exported;
}
