// Writes a commit into the cache. It copies blobs as they are: a checkout or `git archive` would apply attributes.
import { availableParallelism } from "node:os";
import { join, posix } from "node:path";
import { decode } from "../../../evaluator/base/bytes.ts";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { gitRemoteOf, LocalRepository } from "../git/command.ts";
import { exportIgnored, ignoreQuery } from "../git/export-ignore.ts";
import { hasWorkTree } from "../git/layout.ts";
import type { CountTask, GitTask, Outcome } from "../sources/task.ts";
import { ChunkReader, type Parsing } from "../unpack/chunk-reader.ts";
import type { TreeWriter } from "../unpack/tree-writer.ts";
import { type Commit, obtainCommit, runGit } from "./git-remote.ts";
import type { Work } from "./work.ts";

interface Entry {
  readonly mode: string;
  readonly id: string;
  /** In bytes. */
  readonly path: string;
}

const [FOLDER, SUBMODULE, SYMLINK, EXECUTABLE] = ["040000", "160000", "120000", "100755"];
/** Git inflates on one core, so a large tree is shared among a few processes. */
const MAX_READERS = 4;
const BLOBS_PER_READER = 2000;

/** For an index of our own: it leaves nothing in the repository, and takes any name. */
const INDEX_SETTINGS = ["splitIndex", "sparseCheckout", "protectNTFS", "protectHFS"].flatMap((name) => [
  "-c",
  `core.${name}=false`,
]);

async function listCommit({ repository, rev }: Commit, exportIgnore: boolean, work: Work): Promise<Entry[]> {
  const listing = (await runGit(repository, ["ls-tree", "-r", "-t", "-z", rev], work)).toString("latin1");
  const entries = [...listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g)].map(([, mode, id, path]) => ({
    mode,
    id,
    path,
  }));
  const paths = entries.map((entry) => entry.path);
  const query = exportIgnore ? ignoreQuery(paths, hasWorkTree(repository)) : undefined;
  if (query === undefined) return entries;
  const env = { GIT_INDEX_FILE: join(work.newFolder(), "index") };
  await runGit(repository, [...INDEX_SETTINGS, "read-tree", rev], work, { env });
  const isIgnored = exportIgnored(
    (await runGit(repository, query.args, work, { env, input: query.input })).toString("latin1"),
  );
  return entries.filter((entry) => !isIgnored(entry.path));
}

/** Reads the answer of `cat-file --batch`. */
function* writeBlobs(blobs: readonly Entry[], prefix: string, input: ChunkReader, tree: TreeWriter): Parsing<void> {
  for (const { mode, path } of blobs) {
    const size = Number((yield* input.line()).split(" ")[2]);
    if (Number.isNaN(size)) throw new FetchError(`the repository lacks the contents of '${decode(path)}'`);
    if (mode === SYMLINK) tree.symlink(prefix + path, yield* input.take(size));
    else yield* input.pass(size, tree.regular(prefix + path, mode === EXECUTABLE, size));
    yield* input.line();
  }
}

function submoduleRemote(url: string, parent: string, repository: LocalRepository): string {
  if (!/^\.\.?\//.test(url)) return gitRemoteOf(url);
  const origin = repository.ask(["config", "remote.origin.url"])?.trim();
  const [, site, path] = /^([^/]*\/\/[^/]*)?(.*)$/s.exec(origin ? gitRemoteOf(decode(origin)) : parent) ?? [];
  return (site ?? "") + posix.join(path, url);
}

class Export {
  constructor(
    private readonly task: Pick<GitTask, "exportIgnore" | "submodules">,
    private readonly tree: TreeWriter,
    private readonly work: Work,
  ) {}

  async commit(commit: Commit, remote: string, prefix: string): Promise<void> {
    const entries = await listCommit(commit, this.task.exportIgnore, this.work);
    const blobs = entries.filter(({ mode }) => mode !== FOLDER && mode !== SUBMODULE);
    for (const { mode, path } of entries) if (mode === FOLDER || mode === SUBMODULE) this.tree.directory(prefix + path);

    const readers = Math.min(MAX_READERS, availableParallelism(), Math.ceil(blobs.length / BLOBS_PER_READER));
    const share = (index: number): Entry[] =>
      blobs.slice((blobs.length * index) / readers, (blobs.length * (index + 1)) / readers);
    const reads = Array.from({ length: readers }, (_, index) => this.blobs(commit.repository, share(index), prefix));
    // All must have ended before a failure closes the tree.
    for (const read of await Promise.allSettled(reads)) if (read.status === "rejected") throw read.reason;
    const links = entries.filter(({ mode }) => mode === SUBMODULE);
    if (this.task.submodules && links.length > 0) await this.submodules(commit, links, remote, prefix);
  }

  private async blobs(repository: string, blobs: readonly Entry[], prefix: string): Promise<void> {
    const reader = new ChunkReader();
    const parsing = writeBlobs(blobs, prefix, reader, this.tree);
    const onOutput = (chunk: Buffer): void => {
      reader.feed(chunk);
      parsing.next();
    };
    const input = Buffer.from(blobs.map(({ id }) => `${id}\n`).join(""));
    await runGit(repository, ["cat-file", "--batch", "--buffer"], this.work, { input, onOutput });
  }

  private async submodules(
    parent: Commit,
    links: readonly Entry[],
    parentRemote: string,
    prefix: string,
  ): Promise<void> {
    const repository = new LocalRepository(parent.repository, this.work.env);
    const urls = repository.submoduleUrls(`--blob=${parent.rev}:.gitmodules`);
    for (const { id: rev, path } of links) {
      const url = urls.get(path);
      if (url === undefined) continue;
      const remote = submoduleRemote(url, parentRemote, repository);
      const checkout = join(parent.repository, decode(path));
      const isAtHand =
        hasWorkTree(checkout) && new LocalRepository(checkout, this.work.env).commitOf(rev) !== undefined;
      const commit = await obtainCommit({ remote: isAtHand ? checkout : remote, rev, shallow: false }, this.work);
      await this.commit(commit, remote, `${prefix}${path}/`);
    }
  }
}

export async function countCommits({ repository, rev }: Omit<CountTask, "kind">, work: Work): Promise<Outcome> {
  if (new LocalRepository(repository, work.env).ask(["rev-parse", "--is-shallow-repository"])?.trim() === "true") {
    throw new FetchError(`'${repository}' is a shallow Git repository, so 'revCount' is not available`);
  }
  return { revCount: Number(await runGit(repository, ["rev-list", "--count", rev, "--"], work)) };
}

export async function fetchCommit(task: GitTask, work: Work): Promise<Outcome> {
  const commit = await obtainCommit(task, work);
  const fill = (tree: TreeWriter): Promise<void> => new Export(task, tree, work).commit(commit, task.remote, "");
  const narHash = await work.keepTree(hidePassword(task.remote), false, fill);
  // A mirror may be pruned before anyone asks, while a repository on this machine can be counted later.
  const count = task.shallow || task.remote.startsWith("/") ? {} : await countCommits(commit, work);
  const lastModified = new LocalRepository(commit.repository, work.env).timeOf(commit.rev);
  return { ...count, rev: commit.rev, lastModified, narHash };
}

/** Copies a tree from the first repository that has it, and gives its NAR hash. */
export function keepGitTree(repositories: readonly string[], id: string, work: Work): Promise<string> {
  const repository = repositories.find(
    (each) => new LocalRepository(each, work.env).ask(["cat-file", "-e", id]) !== undefined,
  );
  if (repository === undefined) throw new FetchError(`no repository has the tree ${id}`);
  const plain = { exportIgnore: false, submodules: false };
  return work.keepTree("Nix's copy", false, (tree) =>
    new Export(plain, tree, work).commit({ repository, rev: id }, repository, ""),
  );
}
