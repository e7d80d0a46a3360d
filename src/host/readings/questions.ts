// Every question that an evaluation can ask of its host, in a form that can be written down and asked again.
import { hash } from "node:crypto";
import { lstatSync, type Stats } from "node:fs";
import { type Bytes, encode, isAscii, toBuffer } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { FetchError, type FetchedTree, PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import type { FileInfo, Host } from "../../../evaluator/host/host.ts";
import { stampOf } from "../../runtime/stamp.ts";
import { digestOfFile } from "../files/digest.ts";

export const digest = (data: Buffer | string): string => hash("sha1", data, "base64").slice(0, 16);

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

/** The answer to a question that takes a download or a build which was not allowed. */
export const NEEDS_PERMISSION = "needs permission";

/** The answer to a question that threw. A cancel is none. */
export function failureOf(error: unknown): string | undefined {
  if (error instanceof PermissionNeeded) return NEEDS_PERMISSION;
  return error instanceof NixError || error instanceof FetchError ? `failed ${digest(error.message)}` : undefined;
}

/** Of a link itself, and not of what it leads to. */
export function entryAt(path: Bytes): Stats | undefined {
  try {
    return lstatSync(isAscii(path) ? path : toBuffer(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** `r`, `d`, `s` or `u`, and `x` after a file that is executable. Empty if nothing is there. */
const kindAnswer = (info: FileInfo | null): string =>
  info ? info.kind[0] + (info.kind === "regular" && info.isExecutable ? "x" : "") : "";

/** Each input is fetched once, and git is asked about it once, however many questions are about it. */
const treesOf = new WeakMap<Host, Map<string, FetchedTree>>();

export function treeOf(host: Host, input: string): FetchedTree {
  const trees = treesOf.get(host) ?? new Map<string, FetchedTree>();
  treesOf.set(host, trees);
  if (!trees.has(input)) {
    const tree = host.fetcher.fetchTree(JSON.parse(input));
    trees.set(input, { ...tree, facts: once(() => tree.facts()) });
  }
  return trees.get(input) as FetchedTree;
}

/** A host lists a folder in the same order each time, and another order would only read as a change. */
function listingText(listing: ReturnType<Host["readDirectory"]>): string {
  const texts = new Array<string>(2 * listing.length);
  for (let at = 0; at < listing.length; at++) {
    texts[2 * at] = listing[at][0];
    texts[2 * at + 1] = listing[at][1];
  }
  return texts.join("/");
}

export const QUESTIONS = {
  stat: question((host, path) => host.stat(path), kindAnswer),
  /** The recorder puts the answer to `stat` after the digest, so that one reading does for both. */
  file: question(
    (host, path) => host.readFile(path),
    (contents) => toBuffer(digestOfFile(contents).slice(0, 12)).toString("base64"),
  ),
  folder: question(
    (host, path) => host.readDirectory(path),
    (listing) => digest(listingText(listing)),
  ),
  link: question((host, path) => host.readLink(path)),
  env: question((host, name) => host.getEnv(name)),
  time: question((host) => host.currentTime()),
  cwd: question((host) => host.workingFolder()),
  /** Bears on how the sources after it are fetched. */
  flakeConfig: question((host, wanted) => host.applyFlakeConfig(JSON.parse(wanted))),
  tree: question(treeOf),
  hash: question((host, input) => treeOf(host, input).hash?.() ?? ""),
  revision: question((host, input) => treeOf(host, input).facts()),
  modified: question((host, input) => treeOf(host, input).facts().lastModified?.() ?? 0),
  count: question((host, input) => treeOf(host, input).facts().revCount?.() ?? 0),
  /** The subject is the input and then the paths, parted by NUL. */
  tracked: question(
    (host, subject) => {
      const [input, ...paths] = subject.split("\0");
      const tree = treeOf(host, input);
      return paths.map((path) => tree.tracks?.(path) === true);
    },
    (verdicts) => (verdicts.includes(false) ? digest(verdicts.join()) : "all"),
  ),
  download: question((host, subject) => host.fetcher.fetchFile(...(JSON.parse(subject) as [string, string?]))),
  cached: question((host, narHash) => host.fetcher.cachedTree(narHash)),
  /** With the object's stamp, since one that was collected and built again may have other contents. */
  stored: question(
    (host, storePath) => host.fetcher.locateInStore(storePath),
    (location) => (location === undefined ? "" : digest(location + stampOf(entryAt(encode(location))))),
  ),
  localRegistries: question((host) => host.fetcher.localRegistries()),
  globalRegistry: question((host) => host.fetcher.globalRegistry()),
};

export type Topic = keyof typeof QUESTIONS;
export type ResultOf<T extends Topic> = ReturnType<(typeof QUESTIONS)[T]["ask"]>;

/** What `stat` answers for an entry that can be read as a file or listed as a folder. */
export function kindOfEntry(entry: Stats | undefined): string {
  if (entry === undefined) return "";
  if (entry.isFile()) return entry.mode & 0o100 ? "rx" : "r";
  return entry.isDirectory() ? "d" : entry.isSymbolicLink() ? "s" : "u";
}
