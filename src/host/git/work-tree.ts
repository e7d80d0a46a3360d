// A git work tree as a source: the tracked files, as they are on disk now.
import { hash } from "node:crypto";
import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { decode, encode, toBuffer } from "../../../evaluator/base/bytes.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import type { Environment } from "../settings/nix-conf.ts";
import { LocalRepository } from "./command.ts";
import { exportIgnored, ignoreQuery } from "./export-ignore.ts";
import { readIndex } from "./index-file.ts";
import { hasWorkTree } from "./layout.ts";
import { TrackedFiles } from "./tracked-files.ts";

interface Options {
  readonly submodules: boolean;
  readonly exportIgnore: boolean;
}

export class WorkTree {
  readonly repository: LocalRepository;
  private readonly files: TrackedFiles;
  private readonly submodules = new Map<string, WorkTree>();
  private readonly isIgnored: (path: string) => boolean = () => false;

  constructor(folder: string, options: Options, env: Environment) {
    this.repository = new LocalRepository(folder, env);
    this.files = new TrackedFiles(readIndex(this.repository));
    for (const path of options.submodules ? this.declaredSubmodules() : []) {
      const inner = join(folder, decode(path));
      if (!hasWorkTree(inner))
        throw new FetchError(`submodule '${inner}' is not checked out; run 'git submodule update --init'`);
      this.submodules.set(path, new WorkTree(inner, options, env));
    }
    const query = options.exportIgnore ? ignoreQuery(this.files.all(), true) : undefined;
    if (query !== undefined) this.isIgnored = exportIgnored(this.repository.ask(query.args, query.input) ?? "");
  }

  /** Whether a path (relative, in bytes) is a tracked file, or a folder with one below it. */
  tracks(path: string): boolean {
    for (const [mount, submodule] of this.submodules) {
      if (path === mount || mount.startsWith(`${path}/`)) return true;
      if (path.startsWith(`${mount}/`)) return submodule.tracks(path.slice(mount.length + 1));
    }
    if (this.isIgnored(path)) return false;
    return this.files.someBelow(path, (file) => this.exists(file)) || this.files.has(path);
  }

  /** Changes whenever other paths are tracked. */
  key(): string {
    const inner = Array.from(this.submodules, ([mount, submodule]) => `${mount}\0${submodule.key()}`);
    return hash("sha1", [...this.files.all().filter((path) => !this.isIgnored(path)), "", ...inner].join("\0"));
  }

  isDirty(): boolean {
    // Git does not miss what a sparse checkout leaves out, but the source is then not what the commit says.
    if (this.files.skipped().some((path) => !this.exists(path))) return true;
    // Like Nix, compare files as they are: a `clean` filter is a program that the repository chose.
    const filters = this.repository.ask(["config", "--name-only", "-z", "--get-regexp", "^filter\\."]) ?? "";
    const status = ["status", "--porcelain", "--untracked-files=no", "--ignore-submodules=all", "--no-renames"];
    const blanked = filters.split("\0").slice(0, -1).map(decode);
    return (
      Boolean(this.repository.without(blanked).ask(status)) ||
      [...this.submodules.values()].some((inner) => inner.isDirty())
    );
  }

  private declaredSubmodules(): string[] {
    const paths = [...this.repository.submoduleUrls("--file=.gitmodules").keys()];
    return paths.filter((path) => this.files.isGitlink(path));
  }

  private exists(path: string): boolean {
    // Listing nixpkgs asks this for 20,000 folders, and the first test is several times cheaper than the second.
    if (existsSync(`${this.repository.folder}/${decode(path)}`)) return true;
    try {
      return Boolean(lstatSync(toBuffer(`${encode(this.repository.folder)}/${path}`)));
    } catch {
      return false;
    }
  }
}
