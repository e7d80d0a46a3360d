/** The Nix archive: a file tree as one stream of length-prefixed, padded strings, with names in byte order. */
import { createHash } from "node:crypto";
import { type Bytes, toBuffer } from "../base/bytes.ts";
import { child } from "../base/paths.ts";
import { NixError } from "../errors/error.ts";
import type { FileKind, Host } from "../host/host.ts";
import type { Hash } from "./hash.ts";

export type TreeReader = Pick<Host, "stat" | "readFile" | "readDirectory" | "readLink" | "poll">;

/** Is asked about each entry below the root, by its relative path, but not about those in a folder that it refused. */
export type Filter = (relative: Bytes, kind: FileKind) => boolean;

export type Sink = (chunk: Uint8Array) => void;

function lengthField(length: number): Bytes {
  const high = Math.floor(length / 2 ** 32);
  return String.fromCharCode(length & 255, (length >> 8) & 255, (length >> 16) & 255, length >>> 24, high, 0, 0, 0);
}

const padding = (length: number): Bytes => "\0\0\0\0\0\0\0".slice(0, -length & 7);
const field = (text: Bytes): Bytes => lengthField(text.length) + text + padding(text.length);
const fields = (...texts: Bytes[]): Bytes => texts.map(field).join("");

const REGULAR = fields("(", "type", "regular", "contents");
const EXECUTABLE = fields("(", "type", "regular", "executable", "", "contents");
const SYMLINK = fields("(", "type", "symlink", "target");
const DIRECTORY = fields("(", "type", "directory");
const ENTRY = fields("entry", "(", "name");
const NODE = field("node");
const CLOSE = field(")");

export function writeNar(reader: TreeReader, root: Bytes, filter: Filter | undefined, sink: Sink): void {
  let pending = field("nix-archive-1");

  function visit(path: Bytes, relative: Bytes, kind: FileKind | undefined): void {
    reader.poll();
    if (kind === "regular") {
      const contents = reader.readFile(path);
      sink(toBuffer(pending + (reader.stat(path)?.isExecutable ? EXECUTABLE : REGULAR) + lengthField(contents.length)));
      sink(contents);
      pending = padding(contents.length);
    } else if (kind === "symlink") pending += SYMLINK + field(reader.readLink(path));
    else if (kind === "directory") {
      pending += DIRECTORY;
      for (const [name, entryKind] of reader.readDirectory(path).toSorted(([a], [b]) => (a < b ? -1 : 1))) {
        const below = relative === "" ? name : `${relative}/${name}`;
        if (filter !== undefined && !filter(below, entryKind)) continue;
        pending += ENTRY + field(name) + NODE;
        visit(child(path, name), below, entryKind);
        pending += CLOSE;
      }
    } else
      throw new NixError(
        kind === undefined ? `path '${path}' does not exist` : `file '${path}' has an unsupported type`,
      );
    pending += CLOSE;
  }

  visit(root, "", reader.stat(root)?.kind);
  sink(toBuffer(pending));
}

export function hashNar(reader: TreeReader, root: Bytes, filter?: Filter): Hash {
  const hash = createHash("sha256");
  writeNar(reader, root, filter, (chunk) => hash.update(chunk));
  return { algorithm: "sha256", digest: hash.digest("binary") };
}
