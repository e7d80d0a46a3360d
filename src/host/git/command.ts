// How git is called. Reading a repository must not change it, run what its configuration names, or prompt.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { decode } from "../../../evaluator/base/bytes.ts";
import { localPathOf, parseGitUrl, showUrl, without } from "../../../evaluator/fetchers/url.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import type { Environment } from "../settings/nix-conf.ts";

export const GIT_MISSING = "'git' is needed for this source, and is not installed (a 'path:' reference needs none)";

/** Set inside git's own hooks and editors, where they would point every call at that repository. */
const REPOSITORY_VARIABLES =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|COMMON_DIR|NAMESPACE|PREFIX|CONFIG|SHALLOW_FILE|GRAFT_FILE|QUARANTINE_PATH|ATTR_SOURCE)$/;

/** The user's settings for logins, proxies and URLs stand. These are overruled. */
const SETTINGS = [
  // Nothing runs beside the command itself.
  "core.fsmonitor=false",
  "core.hooksPath=/dev/null",
  "protocol.ext.allow=never",
  "gc.auto=0",
  "maintenance.auto=false",
  "fetch.writeCommitGraph=false",
  // Each repository is named to git, never found by it, which is what Git 3.0's stricter default guards against.
  "safe.bareRepository=all",
  // Old histories have malformed commits. Git checks nothing out here, and we check names as we read them.
  "fetch.fsckObjects=false",
  "transfer.credentialsInUrl=allow",
  "init.defaultBranch=main",
];

export function gitCommand(repository: string, env: Environment): { args: string[]; env: Environment } {
  // Git distrusts a repository of another user. Root's, such as /etc/nixos, is as safe as the system.
  const isRoots = statSync(repository, { throwIfNoEntry: false })?.uid === 0;
  const settings = isRoots ? [...SETTINGS, `safe.directory=${repository}`] : SETTINGS;
  return {
    args: ["-C", repository, ...settings.flatMap((setting) => ["-c", setting])],
    env: {
      ...Object.fromEntries(Object.entries(env).filter(([name]) => !REPOSITORY_VARIABLES.test(name))),
      GIT_ATTR_NOSYSTEM: "1",
      GIT_CEILING_DIRECTORIES: dirname(repository),
      GIT_NO_REPLACE_OBJECTS: "1",
      GIT_OPTIONAL_LOCKS: "0",
      GIT_TERMINAL_PROMPT: "0",
      // A failure that may pass is known by its words.
      LANGUAGE: "en",
      SSH_ASKPASS: env.SSH_ASKPASS ?? "false",
      SSH_ASKPASS_REQUIRE: "force",
    },
  };
}

/** What to hand to git for a URL: a plain path if it is local. Old lock files leave a flake's `dir` in the query. */
export function gitRemoteOf(text: string): string {
  const url = parseGitUrl(text);
  if (url.scheme === "file") return resolve(localPathOf(url));
  return showUrl({ ...url, query: without(url.query, "dir") });
}

/** Quick questions to a repository on this machine. Answers are bytes. */
export class LocalRepository {
  constructor(
    readonly folder: string,
    private readonly env: Environment,
  ) {}

  /** Undefined if git answers "no", with status 1. */
  ask(args: readonly string[], input?: Buffer): string | undefined {
    const command = gitCommand(this.folder, this.env);
    const options = { env: command.env, input, maxBuffer: 2 ** 30 };
    const { error, status, signal, stdout, stderr } = spawnSync("git", [...command.args, ...args], options);
    if (error) throw new FetchError((error as NodeJS.ErrnoException).code === "ENOENT" ? GIT_MISSING : error.message);
    if (status === 0 || status === 1) return status === 0 ? stdout.toString("latin1") : undefined;
    throw new FetchError(
      `cannot read Git repository '${this.folder}': ${stderr.toString().trim() || `git died of ${signal}`}`,
    );
  }

  /** The same repository with these settings blank. They go by the environment, as `-c` splits a name at `=`. */
  without(settings: readonly string[]): LocalRepository {
    const first = Number(this.env.GIT_CONFIG_COUNT ?? 0);
    const variables = settings.flatMap((name, index) => [
      [`GIT_CONFIG_KEY_${first + index}`, name],
      [`GIT_CONFIG_VALUE_${first + index}`, ""],
    ]);
    const count = String(first + settings.length);
    return new LocalRepository(this.folder, { ...this.env, ...Object.fromEntries(variables), GIT_CONFIG_COUNT: count });
  }

  commitOf(name: string): string | undefined {
    return this.ask(["rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`])?.trim();
  }

  /** The URL of each submodule, by its path. `source` is the option of `git config` that says where .gitmodules is. */
  submoduleUrls(source: string): Map<string, string> {
    const config = this.ask(["config", "-z", source, "--get-regexp", "^submodule\\."]) ?? "";
    const values = new Map([...config.matchAll(/([^\n]*)\n([^\0]*)\0/g)].map(([, key, value]) => [key, value]));
    const paths = [...values].filter(([key]) => key.endsWith(".path"));
    return new Map(paths.map(([key, path]) => [path, decode(values.get(key.replace(/path$/, "url")) ?? "")]));
  }

  timeOf(rev: string): number {
    return Number(/^committer .* (\d+) \S+$/m.exec(this.ask(["cat-file", "commit", rev]) ?? "")?.[1] ?? 0);
  }
}
