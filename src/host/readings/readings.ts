// An index is tied to its sources by replay: crawlers note every question that evaluation asks of the host, with a
// digest of the answer, and the index is current for as long as every question still gets the same answer.
import { hash } from "node:crypto";
import { decode } from "../../../evaluator/base/bytes.ts";
import type { FetchedTree } from "../../../evaluator/host/fetcher.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { fileStamp } from "../../runtime/stamp.ts";

export const digest = (data: Buffer | string): string => hash("sha1", data, "base64").slice(0, 16);

/** The answer to a question that threw. */
export const FAILED = "failed";

export interface Question<Result> {
  /** `subject` is a path, a name, or the JSON of several arguments. */
  ask(host: Host, subject: string): Result;
  answer(result: Result): string;
}

/** A digest by default, because the environment and URLs may hold secrets. */
function question<Result>(
  ask: Question<Result>["ask"],
  answer = (result: Result): string => digest(JSON.stringify([result])),
): Question<Result> {
  return { ask, answer };
}

/** Each input is fetched once, however many questions are about it. */
const treesOf = new WeakMap<Host, Map<string, FetchedTree>>();

function treeOf(host: Host, input: string): FetchedTree {
  const trees = treesOf.get(host) ?? new Map<string, FetchedTree>();
  const tree = trees.get(input) ?? host.fetcher.fetchTree(JSON.parse(input));
  treesOf.set(host, trees.set(input, tree));
  return tree;
}

export const QUESTIONS = {
  stat: question(
    (host, path) => host.stat(path),
    (info) => (info ? info.kind[0] + (info.isExecutable ? "x" : "") : ""),
  ),
  file: question((host, path) => host.readFile(path), digest),
  folder: question(
    (host, path) => host.readDirectory(path),
    (listing) => digest(listing.map(String).sort().join("/")),
  ),
  link: question((host, path) => host.readLink(path)),
  env: question((host, name) => host.getEnv(name)),
  time: question((host) => host.currentTime()),
  tree: question(treeOf),
  revision: question((host, input) => treeOf(host, input).facts()),
  modified: question((host, input) => treeOf(host, input).facts().lastModified?.() ?? 0),
  /** The subject is the input and then the paths, parted by NUL. */
  tracked: question((host, subject) => {
    const [input, ...paths] = subject.split("\0");
    const tree = treeOf(host, input);
    return paths.map((path) => tree.tracks?.(path));
  }),
  download: question((host, subject) => host.fetcher.fetchFile(...(JSON.parse(subject) as [string, string?]))),
  cached: question((host, narHash) => host.fetcher.cachedTree(narHash)),
  stored: question((host, storePath) => host.fetcher.locateInStore(storePath)),
  localRegistries: question((host) => host.fetcher.localRegistries()),
  globalRegistry: question((host) => host.fetcher.globalRegistry()),
};

export type Topic = keyof typeof QUESTIONS;

/** In place of a stamp, for a source that the root itself is made of: asking again may refresh it. */
export const MAY_DOWNLOAD = "may download";

/** While a file or folder still has the stamp, the answer stands without reading it. */
export type Reading = readonly [topic: Topic, subject: string, answer: string, stamp?: string];

export function stillHolds(host: Host, [topic, subject, answer, stamp]: Reading): boolean {
  const download = stamp === MAY_DOWNLOAD;
  if (stamp !== undefined && !download && fileStamp(decode(subject)) === stamp) return true;
  const asked: Question<unknown> = QUESTIONS[topic];
  host.fetcher.permissions = { download, build: false };
  try {
    return asked.answer(asked.ask(host, subject)) === answer;
  } catch {
    return answer === FAILED;
  }
}
