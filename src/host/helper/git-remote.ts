// Makes a commit available in a repository on this machine, fetching it if need be.
// Invariant: a remote or a ref reaches git only after `--` or `--end-of-options`.
import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { advertisedCommit, fullRefNames } from "../../../evaluator/fetchers/forges.ts";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { GIT_MISSING, gitCommand, LocalRepository } from "../git/command.ts";
import type { GitTask } from "../sources/task.ts";
import { type Invocation, ProgramFailed, runProgram } from "./program.ts";
import type { Work } from "./work.ts";

export interface Commit {
  readonly repository: string;
  readonly rev: string;
}

type Wanted = Pick<GitTask, "remote" | "ref" | "rev" | "shallow">;

const RETRIABLE = /\.lock|early EOF|RPC failed|unexpected disconnect|Connection reset|error: 5\d\d/;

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

async function emptyRepository(folder: string, work: Work): Promise<string> {
  await runGit(folder, ["init", "--quiet", "--bare", "--template="], work);
  return folder;
}

/** A shallow fetch gains nothing from an earlier one, so it gets a repository that is thrown away. */
async function repositoryFor({ remote, shallow }: Wanted, work: Work): Promise<string> {
  if (shallow) return emptyRepository(work.newFolder(), work);
  const mirror = work.cache.mirrorOf(remote);
  if (existsSync(mirror)) return mirror;
  mkdirSync(dirname(mirror), { recursive: true });
  work.cache.publish(await emptyRepository(work.newFolder(), work), mirror);
  return mirror;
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

async function fetchRemote(wanted: Wanted, work: Work): Promise<Commit> {
  const { remote, shallow } = wanted;
  if (/^(?:[^/]*\/\/)?(?:[^/]*@)?-/.test(remote)) throw new FetchError("a host name may not start with '-'");
  const repository = await repositoryFor(wanted, work);
  const local = new LocalRepository(repository, work.env);
  const rev = wanted.rev ?? (await resolveRef(repository, wanted, work));
  // Git sets a ref only once all that it leads to has arrived, while a commit alone may be left by a broken fetch.
  const marker = `refs/fetched/${rev}`;
  if (local.commitOf(marker) !== undefined) return { repository, rev };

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
  return { repository, rev };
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
