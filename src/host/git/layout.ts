// Where a repository keeps its own files, found without running git.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { readOptionalFile } from "../settings/nix-conf.ts";

/**
 * The `.git` folder of a work tree, or the one that its `.git` file names. Undefined if that is no repository: git
 * passes over a leftover of that name, and so do we.
 */
export function gitFolderOf(workTree: string): string | undefined {
  const own = join(workTree, ".git");
  if (!existsSync(own)) return undefined;
  const linked = /^gitdir: (.*?)\r?$/m.exec(readOptionalFile(own) ?? "")?.[1];
  const folder = linked === undefined ? own : resolve(workTree, linked);
  const holds = (name: string): boolean => existsSync(join(folder, name));
  return holds("HEAD") && (holds("objects") || holds("commondir")) ? folder : undefined;
}

export const hasWorkTree = (folder: string): boolean => gitFolderOf(folder) !== undefined;
