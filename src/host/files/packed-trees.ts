// Shows a pack file as a folder: `…/packed-source/lib` is read from `…/pack`. That folder holds only the files that
// were revealed, for an editor or another program to open.
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
import { type Bytes, encode, toBuffer } from "../../../evaluator/base/bytes.ts";
import { absolute, parent } from "../../../evaluator/base/paths.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { entriesOf, infoOfMember, type Member, modeOf, PackDamaged, PackFile } from "./pack-file.ts";

export type FileReader = Pick<Host, "stat" | "readFile" | "readDirectory" | "readLink">;

export const PACK = "pack";
export const PACKED_SOURCE = "packed-source";

const MARK = `/${PACKED_SOURCE}`;
const IN_PACK = new RegExp(`^(.*/tree-[0-9a-f]{64})${MARK}(?:/(.*))?$`, "s");
const MAX_LINKS = 40;
/** Of a folder, so many files are revealed, the nearest first. */
const MAX_REVEALED = 300;

/** By the folder that holds each. They stay open, and so outlast the pruning of the cache. */
const packs = new Map<Bytes, PackFile>();

interface Place {
  readonly pack: PackFile;
  readonly relative: Bytes;
}

function placeOf(path: Bytes): Place | undefined {
  const found = path.includes(MARK) ? IN_PACK.exec(path) : null;
  if (found === null) return undefined;
  const [, folder, relative = ""] = found;
  let pack = packs.get(folder);
  if (pack === undefined) {
    const file = toBuffer(`${folder}/${PACK}`);
    if (!existsSync(file)) return undefined;
    pack = new PackFile(file);
    packs.set(folder, pack);
  }
  return { pack, relative };
}

/** For a pack that is removed, and may be made again. */
export function forgetPack(folder: string): void {
  packs.get(encode(folder))?.close();
  packs.delete(encode(folder));
}

/** The path with the first symlink on it replaced by its target. Undefined if it has none. */
function throughLink(path: Bytes, { pack, relative }: Place): Bytes | undefined {
  let link = relative;
  while (pack.find(link) === undefined) link = link.slice(0, Math.max(0, link.lastIndexOf("/")));
  const member = pack.find(link) as Member;
  if (member[0] !== "symlink") return undefined;
  const rest = relative.slice(link.length);
  return absolute(pack.read(member).toString("latin1") + rest, parent(path.slice(0, path.length - rest.length)));
}

/** `real`, with the packed trees laid over it. */
export function withPackedTrees(real: FileReader): FileReader {
  function reading<T>(
    onDisk: (path: Bytes) => T,
    followsLast: boolean,
    inPack: (member: Member | undefined, place: Place, path: Bytes) => T,
  ): (path: Bytes) => T {
    const read = (path: Bytes, links: number): T => {
      const place = placeOf(path);
      if (place === undefined) return onDisk(path);
      const member = place.pack.find(place.relative);
      const target = member === undefined || followsLast ? throughLink(path, place) : undefined;
      if (links > MAX_LINKS) throw new NixError(`infinite symlink recursion in path '${path}'`);
      return target === undefined ? inPack(member, place, path) : read(target, links + 1);
    };
    return (path) => {
      try {
        return read(path, 0);
      } catch (error) {
        throw error instanceof PackDamaged ? new NixError(encode(error.message)) : error;
      }
    };
  }
  const expect = (member: Member | undefined, path: Bytes): Member => {
    if (member === undefined) throw new NixError(`path '${path}' does not exist`);
    return member;
  };
  return {
    stat: reading(real.stat, false, (member) => (member ? infoOfMember(member) : null)),
    readFile: reading(real.readFile, true, (member, { pack }, path) => {
      if (member?.[0] === "directory") throw new NixError(`reading file '${path}': Is a directory`);
      return pack.read(expect(member, path));
    }),
    readDirectory: reading(real.readDirectory, true, (member, { pack, relative }, path) => {
      const members = expect(member, path) && pack.list(relative);
      if (members === undefined) throw new NixError(`'${path}' is not a directory`);
      return entriesOf(members);
    }),
    readLink: reading(real.readLink, false, (member, { pack }, path) =>
      pack.read(expect(member, path)).toString("latin1"),
    ),
  };
}

function revealFile(pack: PackFile, member: Member, path: Bytes): void {
  if (infoOfMember(member).kind !== "regular" || existsSync(toBuffer(path))) return;
  const staging = toBuffer(`${parent(path)}/.${process.pid}-${threadId}`);
  mkdirSync(toBuffer(parent(path)), { recursive: true });
  writeFileSync(staging, pack.read(member), { mode: modeOf(member) });
  renameSync(staging, toBuffer(path));
}

/** Puts a packed file, or the start of a packed folder, on disk. No symlink is made, so no write can follow one. */
export function reveal(path: Bytes): void {
  try {
    const { pack, relative: start } = placeOf(path) ?? {};
    if (pack === undefined || start === undefined) return;
    const queue: [relative: Bytes, path: Bytes][] = [[start, path]];
    for (const [relative, real] of queue) {
      const member = pack.find(relative);
      if (member?.[0] === "directory") mkdirSync(toBuffer(real), { recursive: true });
      else if (member !== undefined) revealFile(pack, member, real);
      for (const name of pack.list(relative)?.keys() ?? []) {
        if (queue.length > MAX_REVEALED) break;
        queue.push([relative === "" ? name : `${relative}/${name}`, `${real}/${name}`]);
      }
    }
  } catch (error) {
    // Evaluation does not need it, and the cache may be read-only.
    if (!(error instanceof PackDamaged) && (error as NodeJS.ErrnoException).syscall === undefined) throw error;
  }
}
