// An index is tied to its sources by replay: crawlers note every question that evaluation asks of the host, with a
// digest of the answer, and the index is current for as long as every question still gets the same answer.
import { hash } from "node:crypto";
import type { FetchedTree } from "../../../evaluator/fetchers/fetcher.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { type Bytes, decode } from "../../../evaluator/values/bytes.ts";
import { fileStamp } from "../../watch/stamp.ts";

export const digest = (data: Buffer | string): string => hash("sha1", data, "base64").slice(0, 16);

export const FAILED = "failed";

/** From what the host gave to the short text that is kept. */
export const ANSWERS = {
  stat: (info: ReturnType<Host["stat"]>): string => (info ? info.kind[0] + (info.isExecutable ? "x" : "") : ""),
  folder: (listing: ReturnType<Host["readDirectory"]>): string => digest(listing.map(String).sort().join("/")),
  /** A digest, because the environment holds secrets. */
  json: (value: unknown): string => digest(JSON.stringify([value])),
  tree: (tree: FetchedTree): string => ANSWERS.json([tree.location, tree.narHash]),
};

/** How to ask each kind of question again. */
const QUESTIONS = {
  stat: (host: Host, path: Bytes): string => ANSWERS.stat(host.stat(path)),
  file: (host: Host, path: Bytes): string => digest(host.readFile(path)),
  folder: (host: Host, path: Bytes): string => ANSWERS.folder(host.readDirectory(path)),
  link: (host: Host, path: Bytes): string => host.readLink(path),
  env: (host: Host, name: Bytes): string => ANSWERS.json(host.getEnv(name)),
};

export type Question = keyof typeof QUESTIONS;

/** While the file still has the stamp, the answer stands without reading it. */
export type Reading = readonly [question: Question, subject: string, answer: string, stamp?: string];

export function stillHolds(host: Host, [question, subject, answer, stamp]: Reading): boolean {
  if (stamp !== undefined && fileStamp(decode(subject)) === stamp) return true;
  try {
    return QUESTIONS[question](host, subject) === answer;
  } catch {
    return answer === FAILED;
  }
}
