/** Makes the evaluator that a target's options call for. */
import { join } from "node:path";
import { encode } from "../../evaluator/base/bytes.ts";
import { Evaluator } from "../../evaluator/evaluator.ts";
import type { Host, LogEntry } from "../../evaluator/host/host.ts";
import { threadCache } from "../host/cache/thread-cache.ts";
import { createNodeHost } from "../host/files/node-host.ts";
import { NodeFetcher } from "../host/sources/node-fetcher.ts";
import { bundlePath } from "../runtime/bundles.ts";
import { cacheFolder } from "../runtime/folders.ts";
import type { TargetSpec } from "../shared/protocol/target.ts";
import { refusingPipes } from "./pipes.ts";
import { searchPathOf } from "./search-path.ts";

export interface Hooks {
  log(entry: LogEntry): void;
  /** May throw to cancel. */
  poll?(): void;
  readsPipes?: boolean;
  /** For those that need to see what is read. */
  wrapHost?(host: Host): Host;
}

export function createEvaluator(
  spec: TargetSpec,
  { log, poll = () => {}, readsPipes = false, wrapHost = (host) => host }: Hooks,
): Evaluator {
  const fetcher = new NodeFetcher({
    folder: join(cacheFolder(), "sources"),
    helper: bundlePath("fetch.cjs"),
    offline: spec.offline,
    env: process.env,
    poll,
    warn: (text) => log({ kind: "warning", text: encode(`warning: ${text}`) }),
  });
  fetcher.permissions = { download: true, build: spec.allowImportFromDerivation };
  const { target, includes } = spec;
  const pure = target.kind === "flake" && !spec.impure;
  const entries = pure ? [] : searchPathOf(includes, "isNixos" in target && target.isNixos === true);
  const host = createNodeHost({ log, poll, fetcher });
  return new Evaluator(wrapHost(readsPipes ? host : refusingPipes(host)), {
    searchPath: entries.map(({ prefix, path }) => ({ prefix: encode(prefix), path: encode(path) })),
    pure,
    features: spec.features,
    cwd: encode(spec.cwd),
    trees: spec.useCache ? threadCache() : undefined,
  });
}
