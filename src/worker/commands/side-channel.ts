// One side of a comparison in a thread of its own. The comparison is synchronous, so it sleeps on shared memory while it
// waits. The main thread starts both, since only a thread with a free event loop hears that another has run out of memory.
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import type { LogEntry } from "../../../evaluator/host/host.ts";
import { type Link, type Query, SideFailure } from "../../inspect/changes/link.ts";
import type { SidePlan } from "../../inspect/changes/plan.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import type { Session } from "./serve-command.ts";

/** One end of the way between the two threads. `sent` counts the side's messages. */
export interface Channel {
  readonly port: MessagePort;
  readonly sent: Int32Array;
}

export type ToSide =
  | { readonly kind: "open"; readonly plan: SidePlan; readonly steps: readonly Step[]; readonly showTrace: boolean }
  | { readonly kind: "ask"; readonly query: Query; readonly args: readonly unknown[] };

export type FromSide =
  | { readonly kind: "reply"; readonly value: unknown }
  | { readonly kind: "failure"; readonly message: Bytes; readonly report: Bytes }
  | { readonly kind: "refusal"; readonly message: string }
  | { readonly kind: "log"; readonly entry: LogEntry }
  | { readonly kind: "progress"; readonly line: string | undefined };

const SLICE_MS = 50;

class Refused extends PermissionNeeded {}

function awaitReply({ port, sent }: Channel, session: Session): unknown {
  for (;;) {
    const seen = Atomics.load(sent, 0);
    const message: FromSide | undefined = receiveMessageOnPort(port)?.message;
    if (message?.kind === "reply") return message.value;
    if (message?.kind === "failure") throw new SideFailure(message.message, message.report);
    if (message?.kind === "refusal") throw new Refused(message.message);
    if (message?.kind === "log") session.log(message.entry);
    else if (message?.kind === "progress") session.status.wait = message.line;
    else Atomics.wait(sent, 0, seen, SLICE_MS);
    session.status.tick();
  }
}

/** The thread drops the side that it had before. */
export function threadLink(channel: Channel, opening: Extract<ToSide, { kind: "open" }>, session: Session): Link {
  channel.port.postMessage(opening);
  return {
    ask(query, ...args) {
      channel.port.postMessage({ kind: "ask", query, args } satisfies ToSide);
      return () => awaitReply(channel, session) as never;
    },
  };
}
