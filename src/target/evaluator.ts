/** Makes the evaluator that a target's options call for. */
import { join } from "node:path";
import { encode } from "../../evaluator/base/bytes.ts";
import type { TreeCache } from "../../evaluator/eval/loader.ts";
import type { Shelf } from "../../evaluator/eval/shelf.ts";
import { Evaluator } from "../../evaluator/evaluator.ts";
import type { Host, LogEntry } from "../../evaluator/host/host.ts";
import { threadCache } from "../host/cache/thread-cache.ts";
import { createNodeHost } from "../host/files/node-host.ts";
import { viewingCommit } from "../host/git/commit-view.ts";
import { NodeFetcher } from "../host/sources/node-fetcher.ts";
import { bundlePath } from "../runtime/bundles.ts";
import { cacheFolder } from "../runtime/folders.ts";
import type { TargetSpec } from "../shared/protocol/target.ts";
import { refusingPipes } from "./pipes.ts";
import { searchPathOf } from "./search-path.ts";
import { configurationOf, isPure } from "./settings.ts";

export interface Hooks {
  log(entry: LogEntry): void;
  /** May throw to cancel. */
  poll?(): void;
  readsPipes?: boolean;
  shelf?: Shelf;
  /** In place of the thread's parse cache. */
  trees?: TreeCache;
  /** For those that need to see what is read. */
  wrapHost?(host: Host): Host;
}

export function createEvaluator(
  spec: TargetSpec,
  { log, poll = () => {}, readsPipes = false, shelf, trees, wrapHost = (host) => host }: Hooks,
): Evaluator {
  const configuration = configurationOf(spec);
  const warn = (text: string): void => log({ kind: "warning", text: encode(`warning: ${text}`) });
  for (const text of configuration.warnings) warn(text);
  const fetcher = new NodeFetcher({
    folder: join(cacheFolder(), "sources"),
    helper: bundlePath("fetch.cjs"),
    remembersHashes: spec.useCache,
    offline: spec.offline,
    env: process.env,
    poll,
    configuration,
    warn,
  });
  // In nix.conf, `true` only repeats Nix's default, and is no consent to a build.
  const mayBuild = configuration.isOnCommandLine("allow-import-from-derivation");
  fetcher.permissions = {
    download: true,
    build: mayBuild && configuration.settings.evaluation.allowImportFromDerivation,
  };
  const { target, includes } = spec;
  const pure = isPure(spec, configuration);
  const entries = pure ? [] : searchPathOf(includes, "isSystem" in target && target.isSystem === true, configuration);
  const host = createNodeHost({
    log,
    poll,
    fetcher,
    system: encode(configuration.settings.system),
    workingFolder: () => encode(spec.cwd),
    referencesOf: (storePath) => fetcher.referencesOf(storePath),
    applyFlakeConfig(wanted) {
      for (const text of configuration.applyFlake(wanted)) warn(text);
      return configuration.settings.evaluation;
    },
  });
  const seen = spec.commit ? { ...viewingCommit(host, spec.commit), hidesDisk: true } : host;
  return new Evaluator(wrapHost(readsPipes ? seen : refusingPipes(seen)), {
    ...configuration.settings.evaluation,
    searchPath: entries.map(({ prefix, path }) => ({ prefix: encode(prefix), path: encode(path) })),
    pure,
    shelf,
    trees: spec.useCache ? (trees ?? threadCache()) : undefined,
  });
}
