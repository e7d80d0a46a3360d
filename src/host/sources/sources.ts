// Turns each kind of input into a folder: one on this machine as it is, or one that a task leaves in the cache.
import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { constant } from "../../../evaluator/base/once.ts";
import { flagOf, NULL_REV, narHashOf, requiredText, revOf, textOf } from "../../../evaluator/fetchers/attributes.ts";
import { forgeOf, type Headers } from "../../../evaluator/fetchers/forges.ts";
import { describeInput, inputFromUrl } from "../../../evaluator/fetchers/input.ts";
import { FORGES } from "../../../evaluator/fetchers/schemes.ts";
import { localFileOf, parseUrl } from "../../../evaluator/fetchers/url.ts";
import {
  FetchError,
  type FetchedFile,
  type FetchedTree,
  type Input,
  type TreeFacts,
} from "../../../evaluator/host/fetcher.ts";
import { gitRemoteOf, LocalRepository } from "../git/command.ts";
import { hasWorkTree } from "../git/layout.ts";
import { WorkTree } from "../git/work-tree.ts";
import { hashLocalTree, type LocalTree } from "./hash-memo.ts";
import { NixCache } from "./nix-cache.ts";
import { reporting } from "./reporting.ts";
import type { Requests } from "./requests.ts";
import type { AdoptTask, DownloadTask, GitTask, Outcome } from "./task.ts";

function newestTime(path: Buffer, poll: () => void): number {
  const stats = lstatSync(path);
  let newest = Math.floor(stats.mtimeMs / 1000);
  if (!stats.isDirectory()) return newest;
  poll();
  for (const name of readdirSync(path, "buffer")) {
    newest = Math.max(newest, newestTime(Buffer.concat([path, Buffer.from("/"), name]), poll));
  }
  return newest;
}

/** Changes whenever a local file does, so that its cached copy needs no time to live. */
function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) throw new FetchError(`file '${path}' does not exist`);
  if (hasWorkTree(path)) throw new FetchError(`'${path}' is a git repository, not a file; use the scheme 'git+file'`);
  if (!stats.isFile()) throw new FetchError(`'${path}' is not a regular file`);
  return [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
}

export class Sources {
  constructor(private readonly requests: Requests) {}

  tree(input: Input): FetchedTree {
    if (FORGES.includes(input.type)) return this.forge(input);
    if (input.type === "path") return this.path(input);
    if (input.type === "git") return this.git(input);
    if (input.type === "tarball") return this.tarball(input);
    if (input.type === "file") return { location: this.file(requiredText(input, "url")).location, facts: () => ({}) };
    throw new FetchError(
      input.type === "hg" ? "Mercurial is not supported" : `inputs of type '${input.type}' are not supported`,
    );
  }

  file(url: string, expected?: string, headers: Headers = {}, source = url): FetchedFile {
    const outcome = this.download({ kind: "file", url, headers }, source, expected);
    return { location: this.requests.locate(outcome), sha256: outcome.sha256 ?? "" };
  }

  /** `expected` is the hash of the file, or the NAR hash of the tree. */
  private download(task: DownloadTask, source: string, expected: string | undefined): Outcome {
    const { kind, url } = task;
    const local = localFileOf(url);
    const isLocal = local !== undefined;
    const fromNix = (cache: NixCache): AdoptTask | undefined =>
      kind === "tarball" ? cache.tarball(url) : cache.file(url, (path) => this.requests.locateInStore(path));
    return this.requests.make({
      task,
      key: [kind, url, local && stampOf(local)],
      source,
      isFixed: isLocal,
      needsNetwork: !isLocal,
      isPinned: expected !== undefined,
      isWanted: ({ narHash, sha256 }) => expected === undefined || expected === (narHash ?? sha256),
      fromNix: isLocal ? undefined : fromNix,
    });
  }

  private hasher(tree: LocalTree): FetchedTree["hash"] {
    const { remembersHashes, poll } = this.requests.options;
    return (onPath) => hashLocalTree(tree, remembersHashes ? this.requests.cache : undefined, { poll, onPath });
  }

  private cached(outcome: Outcome, facts: TreeFacts): FetchedTree {
    return { location: this.requests.locate(outcome), narHash: outcome.narHash, facts: () => facts };
  }

  private path(input: Input): FetchedTree {
    const path = requiredText(input, "path");
    if (!path.startsWith("/")) throw new FetchError("it uses a relative path, which only the input of a flake may");
    if (!existsSync(path)) throw new FetchError(`path '${path}' does not exist`);
    const location = realpathSync(resolve(path));
    const lastModified = (): number => reporting(() => newestTime(Buffer.from(location), this.requests.options.poll));
    return { location, hash: this.hasher({ location }), facts: () => ({ lastModified }) };
  }

  private tarball(input: Input): FetchedTree {
    const task = { kind: "tarball", url: requiredText(input, "url"), headers: {} } as const;
    const outcome = this.download(task, task.url, narHashOf(input));
    const pinned = outcome.immutableUrl === undefined ? undefined : inputFromUrl(parseUrl(outcome.immutableUrl));
    const [revCount, lastModified] = [pinned?.revCount, pinned?.lastModified ?? (outcome.lastModified || undefined)];
    return this.cached(outcome, {
      rev: pinned && revOf(pinned),
      revCount: constant(revCount as number | undefined),
      lastModified: constant(lastModified as number | undefined),
    });
  }

  private forge(input: Input): FetchedTree {
    const source = describeInput(input);
    const forge = forgeOf(input, this.requests.settings.accessTokens);
    const read = (url: string): string =>
      readFileSync(this.file(url, undefined, forge.headers, source).location, "utf8");
    const rev = revOf(input) ?? forge.resolve(textOf(input, "ref") ?? "HEAD", read);
    const task = { kind: "tarball", url: forge.archiveUrl(rev), headers: forge.headers } as const;
    const key = [input.type, input.host, input.owner, input.repo, rev];
    const outcome = this.requests.make({
      task,
      key,
      source,
      isFixed: true,
      needsNetwork: true,
      fromNix: (cache) => cache.archiveOf(rev),
    });
    return this.cached(outcome, { rev, lastModified: constant(outcome.lastModified) });
  }

  private git(input: Input): FetchedTree {
    const [shallow, submodules, exportIgnore] = ["shallow", "submodules", "exportIgnore"].map((name) =>
      flagOf(input, name),
    );
    if (submodules && exportIgnore) throw new FetchError("exportIgnore and submodules are not supported together");
    // With a hash, the contents are those whose signature Nix checked when it locked them.
    const isSigned = flagOf(input, "verifyCommit") || input.publicKey !== undefined || input.publicKeys !== undefined;
    if (isSigned && input.verifyCommit !== false && narHashOf(input) === undefined) {
      throw new FetchError("nixplore cannot check the signature of a commit; lock the input with Nix first");
    }
    const remote = gitRemoteOf(requiredText(input, "url"));
    const task: GitTask = {
      kind: "git",
      remote,
      ref: textOf(input, "ref"),
      rev: revOf(input),
      shallow,
      submodules,
      exportIgnore,
    };
    if (!remote.startsWith("/")) {
      const mirrors = [
        this.requests.cache.mirrorOf(remote),
        ...new NixCache(this.requests.options.env).mirrorsOf(remote),
      ];
      return this.commit(task, input, !task.rev || !mirrors.some((mirror) => existsSync(mirror)));
    }
    if (task.rev !== undefined) return this.commit(task, input, false);

    if (!existsSync(remote)) throw new FetchError(`Git repository '${remote}' does not exist`);
    if (task.ref === undefined && hasWorkTree(remote)) return this.workTree({ ...task, remote: realpathSync(remote) });
    const rev = new LocalRepository(remote, this.requests.options.env).commitOf(task.ref ?? "HEAD");
    if (rev === undefined) throw new FetchError(`Git repository '${remote}' has no ref '${task.ref ?? "HEAD"}'`);
    return this.commit({ ...task, rev }, input, false);
  }

  private commit(task: GitTask, input: Input, needsNetwork: boolean): FetchedTree {
    if (flagOf(input, "lfs"))
      throw new FetchError("Git LFS is supported only in a work tree, which has the files already");
    const key = [task.remote, task.rev ?? `ref ${task.ref}`, task.shallow, task.submodules, task.exportIgnore];
    const outcome = this.requests.make({
      task,
      key,
      source: describeInput(input),
      isFixed: task.rev !== undefined,
      needsNetwork,
    });
    const { rev = NULL_REV, revCount, lastModified } = outcome;
    return this.cached(outcome, {
      rev,
      revCount: constant(revCount) ?? this.counter(task, rev),
      lastModified: constant(lastModified),
    });
  }

  private counter({ remote: repository, shallow }: GitTask, rev: string): (() => number) | undefined {
    if (shallow || rev === NULL_REV) return shallow ? undefined : () => 0;
    const request = { key: ["count", rev], source: repository, isFixed: true, needsNetwork: false };
    return () => this.requests.make({ ...request, task: { kind: "count", repository, rev } }).revCount ?? 0;
  }

  private workTree(task: GitTask): FetchedTree {
    const { env, warn } = this.requests.options;
    const tree = new WorkTree(task.remote, task, env);
    const facts = (): TreeFacts => {
      const head = tree.repository.commitOf("HEAD");
      const lastModified = (): number => (head === undefined ? 0 : tree.repository.timeOf(head));
      if (!tree.isDirty())
        return { rev: head ?? NULL_REV, revCount: this.counter(task, head ?? NULL_REV), lastModified };
      const { allowDirty, warnDirty } = this.requests.settings;
      const message = `Git tree '${task.remote}' is dirty`;
      if (!allowDirty) throw new FetchError(`${message}, which the setting 'allow-dirty' forbids`);
      if (warnDirty) warn(message);
      return { dirtyRev: head, lastModified };
    };
    if (!this.requests.settings.allowDirty) facts();
    const [location, tracks] = [task.remote, (path: string): boolean => tree.tracks(path)];
    return {
      location,
      tracks,
      hash: this.hasher({ location, tracked: { has: tracks, key: () => tree.key() } }),
      facts,
    };
  }
}
