/**
 * Parses on another core the files that are about to be imported. The sign is a long list of paths, one to a line, as
 * module systems have them. A wrong guess costs only time: a tree is used only if its source has the right hash.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from "node:worker_threads";
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { parent } from "../../../evaluator/base/paths.ts";
import type { Tree } from "../../../evaluator/syntax/tree.ts";
import { startWorker } from "../../runtime/workers.ts";

export interface Parsed {
  /** SHA-256 of the source. */
  readonly digest: Bytes;
  readonly tree: Tree;
}

export interface ParseRequest {
  readonly paths: readonly Bytes[];
  /** Takes arrays of `Parsed`. */
  readonly port: MessagePort;
}

/** Fewer files are parsed sooner than a thread starts. */
const MIN_FILES = 200;
const LISTED_PATH = /^ +\.\.?\/[\w./+-]+$/gm;
/** The shortest line that can match. */
const MIN_LINE = " ./a\n".length;
/** How much is looked at around the middle of a file, where such a list must be. */
const SAMPLE_BYTES = 400;
/** A few files are imported out of their turn. */
const MET_AFTER = 20;

function listedPaths(source: Buffer): Bytes[] {
  const middle = source.length >> 1;
  if (source.length < MIN_FILES * MIN_LINE) return [];
  if (source.toString("latin1", middle - SAMPLE_BYTES / 2, middle + SAMPLE_BYTES / 2).search(LISTED_PATH) < 0)
    return [];
  return source.toString("latin1").match(LISTED_PATH) ?? [];
}

export class ParseAhead {
  private readonly ports: MessagePort[] = [];
  private readonly threads: Worker[] = [];
  /** By digest, what has arrived and was not asked for yet. */
  private readonly arrived = new Map<Bytes, Tree>();
  private taken = 0;

  /** `file` gives the real place of the source, if it has one. */
  notice(source: Buffer, file: () => Bytes | null): void {
    const lines = listedPaths(source);
    const place = lines.length < MIN_FILES ? null : file();
    if (place === null) return;
    const { port1, port2: port } = new MessageChannel();
    const request: ParseRequest = { paths: lines.map((line) => `${parent(place)}/${line.trim()}`), port };
    const thread = startWorker("parse-ahead.cjs", request, { youngMb: 6, transfer: [port] });
    thread.on("error", () => {}).unref();
    this.threads.push(thread);
    this.ports.push(port1);
    this.taken = 0;
  }

  /** The tree of the source with that digest, if it has arrived. */
  take(digest: Bytes): Tree | undefined {
    for (const port of this.ports) {
      for (let got = receiveMessageOnPort(port); got !== undefined; got = receiveMessageOnPort(port)) {
        for (const parsed of got.message as Parsed[]) this.arrived.set(parsed.digest, parsed.tree);
      }
    }
    const tree = this.arrived.get(digest);
    if (tree === undefined) return undefined;
    this.arrived.delete(digest);
    // The evaluator has met the thread, which would go on to the files that are parsed already.
    if (++this.taken === MET_AFTER) for (const thread of this.threads.splice(0)) void thread.terminate();
    return tree;
  }
}
