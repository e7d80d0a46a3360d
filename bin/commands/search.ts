import type { MineRequest } from "../../src/inspect/settings/command.ts";
import { bundlePath } from "../../src/runtime/bundles.ts";
import { loadBundle } from "../../src/runtime/load-bundle.ts";
import type * as command from "../../src/search/search-command.entry.ts";
import { runInWorker } from "../command-line/in-worker.ts";
import type { Invocation } from "../command-line/invocation.ts";

export async function run({
  spec,
  attr,
  operands,
  json,
  limit,
  mine,
  namesOnly,
  showTrace,
}: Invocation): Promise<number> {
  const query = operands.join(" ");
  if (mine) {
    const request: MineRequest = { spec, attr, query, json, limit, namesOnly, showTrace };
    // A search that fails exits with 1, as one that finds nothing does.
    return Math.min(await runInWorker("mine-worker.cjs", request), 1);
  }
  // A bundle of its own, so that the other commands start without it.
  const { printSearch } = loadBundle(bundlePath("search-command.cjs")) as typeof command;
  // Only these targets can point inside a module system. The others share their index with the explorer.
  const { target } = spec;
  const isFromStart =
    (target.kind === "flake" && /\b(config|options)\b/.test(target.fragment)) ||
    ("isSystem" in target && target.isSystem === true && attr.length > 0);
  return printSearch({ spec, base: { steps: attr }, isFromStart }, { query, json, limit, namesOnly, showTrace });
}
