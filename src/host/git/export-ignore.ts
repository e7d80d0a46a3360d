// `fetchGit` leaves out what .gitattributes marks `export-ignore`. Paths are bytes.
import { toBuffer } from "../../../evaluator/base/bytes.ts";

function foldersAbove(path: string): string[] {
  return [...path.matchAll(/\//g)].map((slash) => path.slice(0, slash.index));
}

/**
 * What to ask git, whose index must hold `files`. Undefined if nothing can be marked.
 * Nix tells a folder by looking at the disk, so without a work tree a pattern such as `docs/` matches nothing.
 */
export function ignoreQuery(
  files: readonly string[],
  hasWorkTree: boolean,
): { args: string[]; input: Buffer } | undefined {
  if (!files.some((path) => /(^|\/)\.gitattributes$/.test(path))) return undefined;
  const folders = [...new Set(files.flatMap(foldersAbove))];
  const paths = [...files, ...folders.map((folder) => (hasWorkTree ? `${folder}/` : folder))];
  return {
    args: ["-c", "core.attributesFile=/dev/null", "check-attr", "--cached", "--stdin", "-z", "export-ignore"],
    input: toBuffer(paths.map((path) => `${path}\0`).join("")),
  };
}

/** From git's answer, the test for a path that is marked or lies in a marked folder. */
export function exportIgnored(answer: string): (path: string) => boolean {
  const fields = answer.split("\0");
  const paths = fields.filter((_, index) => index % 3 === 0 && fields[index + 2] === "set");
  const marked = new Set(paths.map((path) => path.replace(/\/$/, "")));
  return (path) => marked.size > 0 && [path, ...foldersAbove(path)].some((part) => marked.has(part));
}
