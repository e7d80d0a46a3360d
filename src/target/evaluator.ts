/** Makes the evaluator that a target's options call for. */
import { join } from "node:path";
import { Evaluator, type SearchPathEntry } from "../../evaluator/evaluator.ts";
import { NodeFetcher } from "../../evaluator/fetchers/node/node-fetcher.ts";
import type { Host, LogEntry } from "../../evaluator/host/host.ts";
import { createNodeHost } from "../../evaluator/host/node-host.ts";
import { encode } from "../../evaluator/values/bytes.ts";
import { bundlePath } from "../runtime/bundles.ts";
import { cacheFolder } from "../runtime/folders.ts";
import type { TargetSpec } from "./target.ts";

export interface Hooks {
  log(entry: LogEntry): void;
  /** May throw to cancel. */
  poll?(): void;
  /** For those that need to see what is read. */
  wrapHost?(host: Host): Host;
}

/** A colon parts the entries, except the one in a URL, `channel:` or `flake:`. */
const splitNixPath = (text: string): string[] =>
  text.match(/(?:[^:=]*=)?(?:channel:|flake:(?:[a-z+]+:)?|[a-z][a-z0-9+]*:(?=\/\/))?[^:]+/g) ?? [];

function toEntry(text: string): SearchPathEntry {
  const equals = text.indexOf("=");
  return { prefix: encode(text.slice(0, Math.max(equals, 0))), path: encode(text.slice(equals + 1)) };
}

export function createEvaluator(
  spec: TargetSpec,
  { log, poll = () => {}, wrapHost = (host) => host }: Hooks,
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
  return new Evaluator(wrapHost(createNodeHost({ log, poll, fetcher })), {
    searchPath: [...spec.includes, ...splitNixPath(process.env.NIX_PATH ?? "")].map(toEntry),
    pure: false,
    features: spec.features,
    cwd: encode(spec.cwd),
  });
}
