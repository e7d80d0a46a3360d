// Where on disk a change to a reading would show, for those that wait for one.
import { join } from "node:path";
import { decode } from "../../../evaluator/base/bytes.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { gitFolderOf } from "../git/layout.ts";
import { failureOf, treeOf } from "./questions.ts";
import { type Reading, UNREPEATABLE } from "./readings.ts";

function gitFile(host: Host, input: string, name: string): string[] {
  const { location, tracks } = treeOf(host, input);
  const folder = tracks && gitFolderOf(location);
  return folder ? [join(folder, name)] : [];
}

function hashedPaths(host: Host, input: string): string[] {
  const paths: string[] = [];
  try {
    treeOf(host, input).hash?.((path) => paths.push(decode(path)));
  } catch (error) {
    if (failureOf(error) === undefined) throw error;
  }
  return paths;
}

/** `host` is the one that gave the answer. The paths need not exist. */
export function pathsOf(host: Host, [topic, subject, answer]: Reading): string[] {
  switch (topic) {
    case "stat":
      // A folder's stamp changes with every entry, such as an editor's swap file, and only its kind was asked for.
      return answer === "d" ? [] : [decode(subject)];
    case "file":
    case "folder":
    case "link":
      return answer === UNREPEATABLE ? [] : [decode(subject)];
    case "hash":
      return hashedPaths(host, subject);
    case "revision":
      return gitFile(host, subject, "logs/HEAD");
    case "tracked":
      // Git rewrites its index for many reasons, so it counts only where `git add` may be awaited.
      return answer === "all" ? [] : gitFile(host, subject.split("\0", 1)[0], "index");
    default:
      return [];
  }
}
