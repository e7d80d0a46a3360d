/**
 * Parses on another core the files that are about to be imported. The sign is a long list of paths, one to a line, as
 * module systems have them. A wrong guess costs only time: a tree is used only if its source has the right hash.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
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

export class ParseAhead {
  private readonly ports: MessagePort[] = [];

  /** `file` gives the real place of the source, if it has one. */
  notice(source: Buffer, file: () => Bytes | null): void {
    if (source.length < MIN_FILES * MIN_LINE || !source.includes(" ./")) return;
    const lines = source.toString("latin1").match(LISTED_PATH) ?? [];
    const place = lines.length < MIN_FILES ? null : file();
    if (place === null) return;
    const { port1, port2: port } = new MessageChannel();
    const request: ParseRequest = { paths: lines.map((line) => `${parent(place)}/${line.trim()}`), port };
    startWorker("parse-ahead.cjs", request, { youngMb: 6, transfer: [port] })
      .on("error", () => {})
      .unref();
    this.ports.push(port1);
  }

  /** What has arrived since the last call. */
  take(): Parsed[] {
    const parsed: Parsed[] = [];
    for (const port of this.ports) {
      for (let got = receiveMessageOnPort(port); got !== undefined; got = receiveMessageOnPort(port)) {
        parsed.push(...(got.message as Parsed[]));
      }
    }
    return parsed;
  }
}
