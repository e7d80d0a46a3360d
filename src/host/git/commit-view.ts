// Shows a commit in the place of its work tree, so that files that are no flake can be read as they were. Every path
// keeps its name, and so `toString ./.` and absolute imports give no difference of their own.
import { existsSync, realpathSync } from "node:fs";
import { type Bytes, decode, encode } from "../../../evaluator/base/bytes.ts";
import { once } from "../../../evaluator/base/once.ts";
import { baseName, child, parent } from "../../../evaluator/base/paths.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { asNixErrors } from "../../../evaluator/errors/fetching.ts";
import { fileUrl, showUrl } from "../../../evaluator/fetchers/url.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { LocalRepository } from "./command.ts";

export interface Commit {
  /** The real path of the work tree. */
  readonly repository: string;
  readonly rev: string;
}

/** The path with every symlink followed, as far as it exists. */
function realPath(path: Bytes): Bytes {
  try {
    return realpathSync(Buffer.from(path, "latin1"), "latin1");
  } catch {
    return child(realPath(parent(path)), baseName(path));
  }
}

/** Whether a relative path is one of the files that `ls-files` gives, or lies in one of its folders. */
function listedBy(repository: string, ...options: string[]): (path: Bytes) => boolean {
  const listed = once(() => {
    const args = ["ls-files", "-z", "--others", "--directory", ...options];
    const answer = asNixErrors(() => new LocalRepository(repository, process.env).ask(args)) ?? "";
    return new Set([".git", ...answer.split(/\/?\0/)]);
  });
  return (path) => path.split("/").some((_, at, names) => listed().has(names.slice(0, at + 1).join("/")));
}

/**
 * What git ignores is no part of the history, and is there as it is now. So is an untracked file that is asked for by
 * name, as `hardware-configuration.nix` often is; but no folder lists it, since it is more likely new.
 */
export function viewingCommit(host: Host, { repository, rev }: Commit): Host {
  const top = encode(repository);
  const copy = once(() => {
    const submodules = existsSync(`${repository}/.gitmodules`);
    const input = { type: "git", url: showUrl(fileUrl(repository)), rev, submodules, shallow: true };
    return encode(asNixErrors(() => host.fetcher.fetchTree(input)).location);
  });
  const isUntracked = listedBy(repository);
  const isIgnored = listedBy(repository, "--ignored", "--exclude-standard");
  const folders = new Map<Bytes, Bytes>();
  const borrowed = new Set<Bytes>();

  /** Relative to the work tree; undefined outside it. A symlink from outside, such as /etc/nixos, may lead inside. */
  const inside = (path: Bytes, followLast: boolean): Bytes | undefined => {
    const folder = folders.get(parent(path)) ?? realPath(parent(path));
    folders.set(parent(path), folder);
    const real = child(folder, baseName(path));
    if (`${real}/`.startsWith(`${top}/`)) return real.slice(top.length + 1);
    const target = followLast && host.stat(real)?.kind === "symlink" ? realPath(real) : real;
    return target === real ? undefined : inside(target, false);
  };

  /** Where to read a path. Undefined if the commit lacks it. */
  const locate = (path: Bytes, followLast: boolean): Bytes | undefined => {
    const relative = inside(path, followLast);
    if (relative === undefined) return path;
    const old = relative === "" ? copy() : child(copy(), relative);
    if (host.stat(old) !== null) return old;
    if (host.stat(path) === null || !isUntracked(relative)) return undefined;
    if (!isIgnored(relative) && !borrowed.has(relative)) {
      borrowed.add(relative);
      host.log({ kind: "warning", text: `warning: git does not track '${relative}'; both sides read it as it is now` });
    }
    return path;
  };

  const expect = (path: Bytes, followLast: boolean): Bytes => {
    const found = locate(path, followLast);
    if (found === undefined) throw new NixError(`path '${path}' does not exist in commit ${rev.slice(0, 7)}`);
    return found;
  };

  return {
    ...host,
    stat(path) {
      const found = locate(path, false);
      return found === undefined ? null : host.stat(found);
    },
    readFile: (path) => host.readFile(expect(path, true)),
    readLink: (path) => host.readLink(expect(path, false)),
    readDirectory(path) {
      const [found, relative] = [expect(path, true), inside(path, true)];
      const entries = host.readDirectory(found);
      if (found === path || !existsSync(decode(path))) return entries;
      const ignored = host.readDirectory(path).filter(([name]) => isIgnored(relative ? `${relative}/${name}` : name));
      return [...new Map([...ignored, ...entries])];
    },
  };
}
