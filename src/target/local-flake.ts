// What a bare path means as a flake reference: the git repository around it if there is one, as for `nix`.
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { fileUrl, type Url } from "../../evaluator/fetchers/url.ts";
import { FetchError } from "../../evaluator/host/fetcher.ts";
import { hasWorkTree } from "../host/git/layout.ts";

function foldersUpFrom(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...foldersUpFrom(dirname(path))];
}

const holds = (folder: string, name: string): boolean => existsSync(join(folder, name));

/** The nearest folder with a flake.nix. The search ends at the top of a repository. */
export function enclosingFlake(path: string): string | undefined {
  const folder = foldersUpFrom(path).find((each) => holds(each, "flake.nix") || hasWorkTree(each));
  return folder !== undefined && holds(folder, "flake.nix") ? folder : undefined;
}

function flakeFolder(path: string): string {
  if (basename(path) === "flake.nix") return dirname(path);
  if (!statSync(path).isDirectory()) {
    throw new FetchError(
      `path '${path}' is not a flake (because it's not a directory); for a file, use -A in place of '#'`,
    );
  }
  const folder = enclosingFlake(path);
  if (folder !== undefined) return folder;
  throw new FetchError(
    `path '${path}' is not part of a flake (neither it nor its parent directories contain a 'flake.nix' file)`,
  );
}

/** `mustBeFlake` is false for `--override-input`, which may replace a plain source. */
export function localUrl(path: string, query: Url["query"], mustBeFlake: boolean): Url {
  if (!existsSync(path)) throw new FetchError(`path '${path}' does not exist`);
  const folder = mustBeFlake && query.dir === undefined ? flakeFolder(realpathSync(path)) : realpathSync(path);
  const repository = foldersUpFrom(folder).find((each) => dirname(each) !== each && hasWorkTree(each));
  if (repository === undefined) return { ...fileUrl(folder), scheme: "path", query };
  const dir = join(relative(repository, folder), query.dir ?? "");
  const found = { ...(dir === "." ? {} : { dir }), ...(holds(repository, ".git/shallow") ? { shallow: "1" } : {}) };
  return { ...fileUrl(repository), scheme: "git+file", query: { ...query, ...found } };
}
