// Stands between the evaluator and its host, and notes each question with its answer.
import { dirname } from "node:path";
import { type Bytes, decode } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { BuildNeeded, type FetchedTree, type Fetcher } from "../../../evaluator/host/fetcher.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { STORE_DIR } from "../../../evaluator/store/paths.ts";
import { OverLimit } from "../../runtime/meter.ts";
import { settledStamp, statOf } from "../../runtime/stamp.ts";
import { FAILED, MAY_DOWNLOAD, QUESTIONS, type Question, type Reading, type Topic } from "./readings.ts";

/** From this many on, one listing is quicker to check than each folder in it. Python's modules are 10,000. */
const MANY_SUBFOLDERS = 50;

type ResultOf<T extends Topic> = ReturnType<(typeof QUESTIONS)[T]["ask"]>;

function stampAt(path: Bytes): string | undefined {
  const stat = statOf(decode(path));
  return stat && settledStamp(stat);
}

export class Recorder {
  /** By topic and subject. */
  private readonly pending = new Map<string, Reading>();
  /** For each git work tree, the paths that were asked about. */
  private readonly tracked = new Map<string, Set<string>>();
  private readonly listed = new Set<Bytes>();
  /** How many folders were found in each folder by asking for them. */
  private readonly subfolders = new Map<Bytes, number>();
  private host: Host | undefined;

  readonly wrap = (host: Host): Host => {
    this.host = host;
    return {
      ...host,
      stat: (path) => this.stat(path),
      readFile: (path) => this.ask("file", path, stampAt(path)),
      readDirectory: (path) => this.list(path),
      readLink: (path) => this.ask("link", path),
      getEnv: (name) => this.ask("env", name),
      currentTime: () => this.ask("time", ""),
      fetcher: this.wrapFetcher(host.fetcher),
    };
  };

  /** The readings since the last call. */
  take(): Reading[] {
    for (const [input, paths] of this.tracked) this.ask("tracked", [input, ...paths].join("\0"));
    this.tracked.clear();
    const readings = [...this.pending.values()].filter((reading) => !this.isImplied(reading));
    this.pending.clear();
    return readings;
  }

  private list(path: Bytes): ResultOf<"folder"> {
    const listing = this.ask("folder", path, stampAt(path));
    this.listed.add(path);
    return listing;
  }

  private stat(path: Bytes): ResultOf<"stat"> {
    const parent = dirname(path);
    const count = this.subfolders.get(parent) ?? 0;
    if (count === MANY_SUBFOLDERS && !this.listed.has(parent)) attempt(() => this.list(parent));
    const info = this.ask("stat", path);
    // The listing of the store changes with every build.
    if (info?.kind === "directory" && parent !== STORE_DIR) this.subfolders.set(parent, count + 1);
    return info;
  }

  /** A stamp covers a file's kind and mode too, and a listing covers the kinds of its folders. */
  private isImplied([topic, path, answer]: Reading): boolean {
    if (topic !== "stat") return false;
    return answer.startsWith("d")
      ? this.listed.has(dirname(path))
      : this.pending.get(`file ${path}`)?.[3] !== undefined;
  }

  private ask<T extends Topic>(topic: T, subject: string, stamp?: string): ResultOf<T> {
    const asked: Question<unknown> = QUESTIONS[topic];
    const note = (answer: string): void => {
      const key = `${topic} ${subject}`;
      const reading: Reading = stamp === undefined ? [topic, subject, answer] : [topic, subject, answer, stamp];
      const earlier = this.pending.get(key);
      // Of two different answers both are kept, and one of them then marks the index as stale.
      this.pending.set(earlier === undefined || earlier[2] === answer ? key : `${key} ${answer}`, reading);
    };
    try {
      const result = asked.ask(this.host as Host, subject);
      note(asked.answer(result));
      return result as ResultOf<T>;
    } catch (error) {
      if (!(error instanceof OverLimit || error instanceof RangeError)) note(FAILED);
      throw error;
    }
  }

  private wrapFetcher(real: Fetcher): Fetcher {
    const permit = (): string | undefined => (real.permissions.download ? MAY_DOWNLOAD : undefined);
    return {
      get permissions() {
        return real.permissions;
      },
      set permissions(permissions) {
        real.permissions = permissions;
      },
      get onProgress() {
        return real.onProgress;
      },
      set onProgress(listener) {
        real.onProgress = listener;
      },
      abort: () => real.abort(),
      fetchTree: (input) => this.wrapTree(JSON.stringify(input), permit()),
      fetchFile: (url, sha256) => this.ask("download", JSON.stringify(sha256 ? [url, sha256] : [url]), permit()),
      cachedTree: (narHash) => this.ask("cached", narHash),
      locateInStore: (storePath) => this.ask("stored", storePath),
      localRegistries: () => this.ask("localRegistries", ""),
      globalRegistry: () => this.ask("globalRegistry", "", permit()),
      build: (drvPath) => {
        throw new BuildNeeded(drvPath);
      },
    };
  }

  private wrapTree(input: string, permit: string | undefined): FetchedTree {
    const tree = this.ask("tree", input, permit);
    const { tracks } = tree;
    const noteTracked = (path: string): boolean => {
      this.tracked.set(input, (this.tracked.get(input) ?? new Set<string>()).add(path));
      return tracks?.(path) === true;
    };
    return {
      ...tree,
      tracks: tracks && noteTracked,
      facts: () => {
        const facts = this.ask("revision", input);
        return { ...facts, lastModified: facts.lastModified && (() => this.ask("modified", input)) };
      },
    };
  }
}
