// Asks our interpreter. Each batch gets a thread of its own, for the large stack and to give its memory back.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { encode } from "../../evaluator/base/bytes.ts";
import { asNixError } from "../../evaluator/errors/error.ts";
import { printExpression } from "../../evaluator/eval/show-expression.ts";
import { Unit } from "../../evaluator/eval/unit.ts";
import { PermissionNeeded } from "../../evaluator/host/fetcher.ts";
import { parse } from "../../evaluator/syntax/parse.ts";
import { expectAttrs, expectString } from "../../evaluator/values/expect.ts";
import { textOf } from "../../evaluator/values/strings.ts";
import { nix } from "../support/evaluate.ts";
import { type Answer, environment, headline, type Questions } from "./answers.ts";

type Batch = Questions | { readonly files: readonly string[] };

/** A failure that is not the Nix program's own counts as a value, so that it can never pass for agreement. */
function attempt(compute: () => string): Answer {
  try {
    return { value: compute() };
  } catch (error) {
    const failure = error instanceof PermissionNeeded ? error : asNixError(error);
    return failure ? { error: headline(failure.message) } : { value: `internal error: ${(error as Error).stack}` };
  }
}

function answer(batch: Batch): Answer[] {
  const { ev } = nix();
  if ("files" in batch) {
    return batch.files.map((file) =>
      attempt(() => {
        const source = ev.sources.add(encode(file), readFileSync(file));
        const tree = parse(source.bytes, { base: source.base, allowPipes: false, showPosition: () => file });
        const unit = new Unit(ev, source, tree, encode(dirname(file)), null);
        unit.checkVariables();
        return printExpression(unit, unit.root);
      }),
    );
  }
  const scope = expectAttrs(ev, ev.evalText(batch.scope, "/"));
  return batch.expressions.map((text) => attempt(() => textOf(expectString(ev, ev.evalText(text, "/", scope)))));
}

/** The thread runs the bundle that this module is part of, whose entry point must then call `serve`. */
export function ask(batch: Batch): Promise<Answer[]> {
  const resourceLimits = { stackSizeMb: 256, maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 96 };
  const worker = new Worker(new URL(import.meta.url), { workerData: batch, resourceLimits, env: environment() });
  return new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
}

export function serve(): void {
  parentPort?.postMessage(answer(workerData));
}
