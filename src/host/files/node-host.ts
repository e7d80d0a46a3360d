/** The host for Node: the real file system and environment. */
import { type Dirent, lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { type Bytes, decode, encode, isAscii, toBuffer } from "../../../evaluator/base/bytes.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { FileInfo, FileKind, Host } from "../../../evaluator/host/host.ts";
import { type FileReader, reveal, withPackedTrees } from "./packed-trees.ts";

/** A name that is not ASCII goes as a buffer, since it need not be UTF-8. */
export const nativePath = (path: Bytes): string | Buffer => (isAscii(path) ? path : toBuffer(path));

function kindOf(entry: Stats | Dirent): FileKind {
  if (entry.isFile()) return "regular";
  if (entry.isDirectory()) return "directory";
  return entry.isSymbolicLink() ? "symlink" : "unknown";
}

export const infoOf = (stats: Stats): FileInfo => ({ kind: kindOf(stats), isExecutable: (stats.mode & 0o100) !== 0 });

function fileError(error: unknown, action: string, path: Bytes): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === undefined) return error;
  if (code === "ENOENT") return new NixError(`path '${path}' does not exist`);
  if (code === "ENOTDIR" && action === "reading directory") return new NixError(`'${path}' is not a directory`);
  const reason = code === "EISDIR" ? "is a directory" : (/^\w+: ([^,]*)/.exec(message)?.[1] ?? message);
  return new NixError(`${action} '${path}': ${encode(reason[0].toUpperCase() + reason.slice(1))}`);
}

const onDisk: FileReader = {
  stat(path: Bytes): FileInfo | null {
    try {
      const stats = lstatSync(nativePath(path), { throwIfNoEntry: false });
      return stats === undefined ? null : infoOf(stats);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return null;
      throw fileError(error, "getting status of", path);
    }
  },

  readFile(path: Bytes): Buffer {
    try {
      return readFileSync(nativePath(path));
    } catch (error) {
      throw fileError(error, "reading file", path);
    }
  },

  readDirectory(path: Bytes): [Bytes, FileKind][] {
    try {
      const entries = readdirSync(nativePath(path), { withFileTypes: true, encoding: "latin1" });
      return entries.map((entry) => [entry.name, kindOf(entry)]);
    } catch (error) {
      throw fileError(error, "reading directory", path);
    }
  },

  readLink(path: Bytes): Bytes {
    try {
      return readlinkSync(nativePath(path), "latin1");
    } catch (error) {
      throw fileError(error, "reading symbolic link", path);
    }
  },
};

/** The part of a host that reads files. */
export const nodeFiles = withPackedTrees(onDisk);

export function createNodeHost(
  hooks: Pick<Host, "log" | "poll" | "fetcher" | "system" | "applyFlakeConfig" | "referencesOf" | "workingFolder">,
): Host {
  return {
    ...nodeFiles,
    ...hooks,
    reveal,
    currentTime: () => Math.floor(Date.now() / 1000),
    getEnv(name: Bytes): Bytes | undefined {
      const value: unknown = process.env[decode(name)];
      return typeof value === "string" ? encode(value) : undefined;
    },
  };
}
