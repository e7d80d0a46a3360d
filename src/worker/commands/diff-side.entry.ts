// The thread of the left side of `nixplore diff`, where there is a core for it.
import { workerData } from "node:worker_threads";
import { PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { threadCache } from "../../host/cache/thread-cache.ts";
import { type Link, localLink, SideFailure } from "../../inspect/changes/link.ts";
import { Side } from "../../inspect/changes/side/side.ts";
import { tendHeap } from "../../runtime/heap.ts";
import { tuneEngine } from "../../runtime/tune.ts";
import { openTarget } from "../../target/open.ts";
import { Scope } from "../../target/scope.ts";
import type { Channel, FromSide, ToSide } from "./side-channel.ts";

const { port, sent } = workerData as Channel;
let link: Link;

function send(message: FromSide): void {
  port.postMessage(message);
  Atomics.add(sent, 0, 1);
  Atomics.notify(sent, 0);
}

function open({ plan: { name, spec, trials }, steps, showTrace }: Extract<ToSide, { kind: "open" }>): Link {
  const opened = openTarget(spec, { log: (entry) => send({ kind: "log", entry }), poll: tendHeap });
  opened.evaluator.host.fetcher.onProgress = (line) => send({ kind: "progress", line });
  return localLink(new Side(new Scope(opened), { steps, trials }), name, showTrace);
}

function answer({ query, args }: Extract<ToSide, { kind: "ask" }>): FromSide {
  try {
    const value = Reflect.apply(link.ask, link, [query, ...args])();
    if (query === "inventory") threadCache()?.flush();
    return { kind: "reply", value };
  } catch (error) {
    if (error instanceof SideFailure) return { kind: "failure", message: error.message, report: error.report };
    if (error instanceof PermissionNeeded) return { kind: "refusal", message: error.message };
    throw error;
  }
}

tuneEngine();
port.on("message", (message: ToSide) => {
  if (message.kind === "open") link = open(message);
  else send(answer(message));
});
