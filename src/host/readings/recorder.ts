// Stands between the evaluator and its host, and notes each question with its answer.
import { dirname } from "node:path";
import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { FetchError, type FetchedTree, type Fetcher } from "../../../evaluator/host/fetcher.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { STORE_DIR } from "../../../evaluator/store/paths.ts";
import { stampOf } from "../../runtime/stamp.ts";
import { Notes } from "./notes.ts";
import { entryAt, kindOfEntry, QUESTIONS, type ResultOf, type Topic } from "./questions.ts";
import { isStream, MAY_DOWNLOAD, type Reading, stampAt, UNREPEATABLE } from "./readings.ts";

/** From this many on, one listing is quicker to check than each folder in it. Python's modules are 10,000. */
const MANY_SUBFOLDERS = 50;
const OF_FILES: readonly Topic[] = ["file", "folder", "link", "stat"];

/** Nix files that an earlier evaluation read, by their real path. In a store object, the stamp is the object's. */
export type KeptSources = Map<Bytes, { readonly contents: Buffer; readonly stamp: string; readonly reading?: Reading }>;

export class Recorder {
  private readonly notes = new Notes();
  /** For each git work tree, what it said of each path. */
  private readonly tracked = new Map<string, Map<string, boolean>>();
  /** How many folders were found in each folder by asking for them. */
  private readonly subfolders = new Map<Bytes, number>();
  /** Store objects and cached sources, with their stamps. The reading that found one stands for all that is in it. */
  private readonly fixed = new Map<Bytes, string>();
  /** The lengths of those paths, which are few, and all that is needed to look a file up. */
  private readonly fixedLengths = new Set<number>();

  constructor(private readonly sources?: KeptSources) {}

  readonly wrap = (host: Host): Host => ({
    ...host,
    stat: (path) => (this.fixedBy(path) ? host.stat(path) : this.stat(host, path)),
    readFile: (path) => this.read(host, path),
    readDirectory: (path) => (this.fixedBy(path) ? host.readDirectory(path) : this.list(host, path)),
    readLink: (path) => (this.fixedBy(path) ? host.readLink(path) : this.notes.ask(host, "link", path)),
    getEnv: (name) => this.notes.ask(host, "env", name),
    currentTime: () => this.notes.ask(host, "time", ""),
    workingFolder: () => this.notes.ask(host, "cwd", ""),
    applyFlakeConfig: (wanted) => this.notes.ask(host, "flakeConfig", JSON.stringify(wanted)),
    fetcher: this.wrapFetcher(host),
  });

  /** The readings since the last call. With those of the calls before, they cover all that was read so far. */
  take(): Reading[] {
    for (const [input, verdicts] of this.tracked) {
      const subject = [input, ...verdicts.keys()].join("\0");
      this.notes.add(["tracked", subject, QUESTIONS.tracked.answer([...verdicts.values()])]);
    }
    this.tracked.clear();
    return this.notes.take();
  }

  /** Whether a file, a folder or a link was found as the reading says. */
  hasRead([topic, path, answer]: Reading): boolean {
    return OF_FILES.includes(topic) && answer !== UNREPEATABLE && this.notes.answerTo(topic, path) === answer;
  }

  private fix<Location extends string | undefined>(location: Location): Location {
    if (location === undefined) return location;
    const root = encode(location);
    this.fixed.set(root, stampOf(entryAt(root)));
    this.fixedLengths.add(root.length);
    return location;
  }

  /** The stamp of the store object or cached source that holds the path. */
  private fixedBy(path: Bytes): string | undefined {
    for (const length of this.fixedLengths) {
      const stamp = path.length === length || path[length] === "/" ? this.fixed.get(path.slice(0, length)) : undefined;
      if (stamp !== undefined) return stamp;
    }
    return undefined;
  }

  private read(host: Host, path: Bytes): Buffer {
    const fixed = this.fixedBy(path);
    const entry = fixed ? undefined : entryAt(path);
    if (isStream(path, entry)) {
      this.notes.add(["file", path, UNREPEATABLE]);
      return host.readFile(path);
    }
    const stamp = fixed || stampAt(path, entry);
    const kept = this.sources?.get(path);
    if (kept !== undefined && kept.stamp === stamp) {
      if (kept.reading) this.notes.add(kept.reading);
      return kept.contents;
    }
    const contents = fixed ? host.readFile(path) : this.notes.ask(host, "file", path, stamp, ` ${kindOfEntry(entry)}`);
    if (stamp !== undefined && path.endsWith(".nix")) {
      this.sources?.set(path, { contents, stamp, reading: fixed ? undefined : this.notes.latest });
    }
    return contents;
  }

  private list(host: Host, path: Bytes): ResultOf<"folder"> {
    return this.notes.ask(host, "folder", path, stampAt(path, entryAt(path)));
  }

  private stat(host: Host, path: Bytes): ResultOf<"stat"> {
    const parent = dirname(path);
    const count = this.subfolders.get(parent) ?? 0;
    if (count === MANY_SUBFOLDERS && !this.notes.answerTo("folder", parent)) attempt(() => this.list(host, parent));
    const isNew = this.notes.answerTo("stat", path) === undefined;
    const info = this.notes.ask(host, "stat", path);
    // The listing of the store changes with every build.
    if (isNew && info?.kind === "directory" && parent !== STORE_DIR) this.subfolders.set(parent, count + 1);
    return info;
  }

  private wrapFetcher(host: Host): Fetcher {
    const { notes } = this;
    const real = host.fetcher;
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
      fetchTree: (input) => this.wrapTree(host, JSON.stringify(input)),
      fetchFile: (url, sha256) => {
        const file = notes.ask(host, "download", JSON.stringify(sha256 ? [url, sha256] : [url]), permitOf(host));
        this.fix(file.location);
        return file;
      },
      cachedTree: (narHash) => this.fix(notes.ask(host, "cached", narHash)),
      locateInStore: (storePath) => this.fix(notes.ask(host, "stored", storePath)),
      localRegistries: () => notes.ask(host, "localRegistries", ""),
      globalRegistry: () => notes.ask(host, "globalRegistry", "", permitOf(host)),
      build(drvPath, output, missing) {
        try {
          real.build(drvPath, output, missing);
        } catch (error) {
          if (error instanceof FetchError) notes.add(["stored", drvPath, UNREPEATABLE]);
          throw error;
        }
      },
    };
  }

  private wrapTree(host: Host, input: string): FetchedTree {
    const { notes } = this;
    const tree = notes.ask(host, "tree", input, permitOf(host));
    const { tracks, narHash } = tree;
    if (narHash !== undefined) {
      this.fix(tree.location);
      // The cache lacked this tree a moment ago and has it now, which comes to the same value.
      notes.withdraw("cached", narHash);
    }
    const noteTracked = (path: string): boolean => {
      const verdicts = this.tracked.get(input) ?? new Map<string, boolean>();
      const verdict = verdicts.get(path) ?? tracks?.(path) === true;
      this.tracked.set(input, verdicts.set(path, verdict));
      return verdict;
    };
    return {
      ...tree,
      tracks: tracks && noteTracked,
      hash: this.fixedBy(encode(tree.location)) ? tree.hash : tree.hash && (() => notes.ask(host, "hash", input)),
      facts() {
        const facts = notes.ask(host, "revision", input);
        return {
          ...facts,
          lastModified: facts.lastModified && (() => notes.ask(host, "modified", input)),
          revCount: facts.revCount && (() => notes.ask(host, "count", input)),
        };
      },
    };
  }
}

const permitOf = ({ fetcher }: Host): string | undefined => (fetcher.permissions.download ? MAY_DOWNLOAD : undefined);
