// A git work tree as a source: the tracked files, as they are on disk now.
import { lstatSync } from "node:fs";
import { join } from "node:path";
import { decode, encode, toBuffer } from "../../values/bytes.ts";
import { FetchError } from "../fetcher.ts";
import type { Environment } from "../node/nix-settings.ts";
import { hasWorkTree, LocalRepository } from "./command.ts";
import { exportIgnored, ignoreQuery } from "./export-ignore.ts";

interface Options {
  readonly submodules: boolean;
  readonly exportIgnore: boolean;
}

const SUBMODULE_ENTRY = /\x00160000 [^\t]*\t([^\0]*)/g;

function firstAtOrAfter(sorted: readonly string[], wanted: string): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class WorkTree {
  readonly repository: LocalRepository;
  /** Git lists them sorted by bytes, so bisection spares us a set of every file in nixpkgs. */
  private readonly files: readonly string[];
  private readonly gitlinks: readonly string[];
  private readonly submodules = new Map<string, WorkTree>();
  private readonly isIgnored: (path: string) => boolean = () => false;

  constructor(folder: string, options: Options, env: Environment) {
    this.repository = new LocalRepository(folder, env);
    const listing = this.repository.ask(["ls-files", "--stage", "-z"]) ?? "";
    this.files = listing
      .split("\0")
      .slice(0, -1)
      .map((entry) => entry.slice(entry.indexOf("\t") + 1));
    this.gitlinks = [...`\0${listing}`.matchAll(SUBMODULE_ENTRY)].map((match) => match[1]);
    for (const path of options.submodules ? this.declaredSubmodules() : []) {
      const inner = join(folder, decode(path));
      if (!hasWorkTree(inner))
        throw new FetchError(`submodule '${inner}' is not checked out; run 'git submodule update --init'`);
      this.submodules.set(path, new WorkTree(inner, options, env));
    }
    const query = options.exportIgnore ? ignoreQuery(this.files, true) : undefined;
    if (query !== undefined) this.isIgnored = exportIgnored(this.repository.ask(query.args, query.input) ?? "");
  }

  /** Whether a path (relative, in bytes) is a tracked file, or a folder with one below it. */
  tracks(path: string): boolean {
    for (const [mount, submodule] of this.submodules) {
      if (path === mount || mount.startsWith(`${path}/`)) return true;
      if (path.startsWith(`${mount}/`)) return submodule.tracks(path.slice(mount.length + 1));
    }
    if (this.isIgnored(path)) return false;
    if (this.files[firstAtOrAfter(this.files, path)] === path) return !this.gitlinks.includes(path);
    const prefix = `${path}/`;
    for (let at = firstAtOrAfter(this.files, prefix); this.files[at]?.startsWith(prefix); at++) {
      if (!this.gitlinks.includes(this.files[at]) && this.exists(this.files[at])) return true;
    }
    return false;
  }

  isDirty(): boolean {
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
    const urls = this.repository.submoduleUrls("--file=.gitmodules");
    return this.gitlinks.filter((path) => urls.has(path));
  }

  private exists(path: string): boolean {
    try {
      return Boolean(lstatSync(toBuffer(`${encode(this.repository.folder)}/${path}`)));
    } catch {
      return false;
    }
  }
}
