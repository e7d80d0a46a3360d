// Makes a commit available in a repository on this machine, fetching it if need be.
// Invariant: a remote or a ref reaches git only after `--` or `--end-of-options`.
import { existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isRev } from "../../../evaluator/fetchers/attributes.ts";
import { advertisedCommit, fullRefNames } from "../../../evaluator/fetchers/forges.ts";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { GIT_MISSING, gitCommand, LocalRepository } from "../git/command.ts";
import { NixCache } from "../sources/nix-cache.ts";
import type { GitTask } from "../sources/task.ts";
import { retryDelayMs } from "./failures.ts";
import { type Invocation, ProgramFailed, runProgram } from "./program.ts";
import type { Work } from "./work.ts";

export interface Commit {
  readonly repository: string;
  readonly rev: string;
}

type Wanted = Pick<GitTask, "remote" | "ref" | "rev" | "shallow">;

const RETRIABLE = /\.lock|early EOF|RPC failed|unexpected disconnect|Connection reset|error: (408|429|5\d\d)/;

export function runGit(
  repository: string,
  args: readonly string[],
  work: Work,
  extra: Partial<Invocation> = {},
): Promise<Buffer> {
  const command = gitCommand(repository, work.env);
  const env = { ...command.env, ...extra.env };
  return runProgram(
    { ...extra, program: "git", args: [...command.args, ...args], env, whenMissing: GIT_MISSING },
    work,
  );
}

/** The format is that of the commit, whatever git's default is. */
async function emptyRepository(format: string, work: Work): Promise<string> {
  const folder = work.newFolder();
  await runGit(folder, ["init", "--quiet", "--bare", "--template=", `--object-format=${format}`], work);
  return folder;
}

/** A shallow fetch gains nothing from an earlier one, so it gets a repository that is thrown away. */
async function repositoryFor({ remote, shallow }: Wanted, rev: string, work: Work): Promise<string> {
  const format = isRev(rev) ? "sha1" : "sha256";
  if (shallow) return emptyRepository(format, work);
  const mirror = work.cache.mirrorOf(isRev(rev) ? remote : `${format} ${remote}`);
  if (existsSync(mirror)) return mirror;
  mkdirSync(dirname(mirror), { recursive: true });
  work.cache.publish(await emptyRepository(format, work), mirror);
  return mirror;
}

/** One of Nix's own repositories, if it has the commit with all its files, and with its history where that is wanted. */
function mirrorOfNix({ remote, shallow }: Wanted, rev: string, work: Work): string | undefined {
  return new NixCache(work.env).mirrorsOf(remote).find((mirror) => {
    if (!shallow && existsSync(join(mirror, "shallow"))) return false;
    try {
      return (
        new LocalRepository(mirror, work.env).ask(["rev-list", "--quiet", "--objects", "--max-count=1", rev]) !==
        undefined
      );
    } catch (error) {
      if (error instanceof FetchError) return false;
      throw error;
    }
  });
}

async function talk(repository: string, args: readonly string[], remote: string, work: Work): Promise<Buffer> {
  const label = `fetching ${hidePassword(remote)}`;
  work.requireNetwork(hidePassword(remote));
  work.report(label);
  for (let attempts = 1; ; attempts++) {
    try {
      return await runGit(repository, args, work, {
        label,
        patienceSeconds: work.settings.stalledSeconds || undefined,
      });
    } catch (error) {
      const mayPass = error instanceof ProgramFailed && RETRIABLE.test(error.message);
      if (!mayPass || attempts >= work.settings.attempts) throw error;
      await sleep(retryDelayMs({}, attempts, work.settings), undefined, { signal: work.signal });
    }
  }
}

async function resolveRef(repository: string, { remote, ref = "HEAD" }: Wanted, work: Work): Promise<string> {
  const names = fullRefNames(ref);
  const patterns = names.flatMap((name) => [name, `${name}^{}`]);
  const rev = advertisedCommit(
    (await talk(repository, ["ls-remote", "--", remote, ...patterns], remote, work)).toString(),
    names,
  );
  if (rev === undefined) throw new FetchError(`it has no ref '${ref}'`);
  return rev;
}

async function fetchInto(repository: string, { remote, shallow }: Wanted, rev: string, work: Work): Promise<string> {
  const local = new LocalRepository(repository, work.env);
  // Git sets a ref only once all that it leads to has arrived, while a commit alone may be left by a broken fetch.
  const marker = `refs/fetched/${rev}`;
  if (local.commitOf(marker) !== undefined) return repository;

  const fetch = ["fetch", "--progress", "--no-tags", "--no-recurse-submodules"];
  try {
    await talk(
      repository,
      [...fetch, ...(shallow ? ["--depth=1"] : []), "--", remote, `+${rev}:${marker}`],
      remote,
      work,
    );
  } catch (error) {
    // Some servers hand out only what a ref names, or no shallow history.
    if (!(error instanceof ProgramFailed)) throw error;
    await talk(repository, [...fetch, "--", remote, "+refs/*:refs/all/*"], remote, work);
    if (local.commitOf(rev) === undefined) throw new FetchError(`it has no revision '${rev}'`);
    local.ask(["update-ref", marker, rev]);
  }
  return repository;
}

async function fetchRemote(wanted: Wanted, work: Work): Promise<Commit> {
  if (/^(?:[^/]*\/\/)?(?:[^/]*@)?-/.test(wanted.remote)) throw new FetchError("a host name may not start with '-'");
  const rev = wanted.rev ?? (await resolveRef(work.newFolder(), wanted, work));
  const repository = mirrorOfNix(wanted, rev, work);
  return {
    repository: repository ?? (await fetchInto(await repositoryFor(wanted, rev, work), wanted, rev, work)),
    rev,
  };
}

export async function obtainCommit(wanted: Wanted, work: Work): Promise<Commit> {
  try {
    if (!wanted.remote.startsWith("/")) return await fetchRemote(wanted, work);
    const name = wanted.rev ?? wanted.ref ?? "HEAD";
    const rev = new LocalRepository(wanted.remote, work.env).commitOf(name);
    if (rev === undefined) throw new FetchError(`it has no revision '${name}'`);
    return { repository: wanted.remote, rev };
  } catch (error) {
    if (!(error instanceof FetchError)) throw error;
    throw new FetchError(`cannot fetch Git repository '${hidePassword(wanted.remote)}': ${error.message}`);
  }
}
