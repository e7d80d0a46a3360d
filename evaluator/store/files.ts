/**
 * The file system as a Nix program sees it: the host's, with the store objects of this evaluation laid over it. No store
 * is written; a copied source is a mount of the place that it was copied from.
 *
 * A tree that is costly to hash, such as a flake's work tree, is mounted under a stand-in store path. Path values keep
 * the stand-in, and `spell` works out the real store path when the program turns one into a string.
 */

import { type Bytes, decode, encode, toBuffer } from "../base/bytes.ts";
import { absolute, baseName, canonical, child, parent } from "../base/paths.ts";
import { NixError } from "../errors/error.ts";
import type { FileInfo, FileKind, Host } from "../host/host.ts";
import type { Confinement } from "./confinement.ts";
import { CORE_FILES } from "./core-files.ts";
import { type Hash, parseHash } from "./hash.ts";
import { type Filter, hashNar, type Sink, type TreeReader, writeNar } from "./nar.ts";
import { fixedOutputPath, STORE_DIR, storePathOf } from "./paths.ts";

/** A real folder or file. Both functions take a path relative to the root. */
export interface TreeMount {
  readonly root: Bytes;
  readonly includes?: (relative: Bytes) => boolean;
  /** Its NAR hash in SRI form, where the host may know that without reading it. */
  readonly hash?: () => string;
  /** The message for a missing path, where there is more to say than that. */
  readonly explainMissing?: (relative: Bytes) => Bytes | undefined;
}

export type Mount = TreeMount | { readonly contents: Buffer };

/** No real store path has an `e` in its hash. */
const STAND_IN = `${STORE_DIR}/${"e".repeat(24)}`;
const MAX_LINKS = 1024;
const PLAIN_FILE: FileInfo = { kind: "regular", isExecutable: false };

export class Files {
  private readonly mounts = new Map<Bytes, Mount>();
  private readonly hashes = new Map<Bytes, Hash>();
  /** Stand-ins to their real store paths, and back, for those that were spelled. */
  private readonly spelled = new Map<Bytes, Bytes>();
  private readonly standIns = new Map<Bytes, Bytes>();
  private readonly resolved = new Map<Bytes, Bytes>([["/", "/"]]);
  private readonly inRealStore = new Set<Bytes>();

  constructor(
    private readonly host: Host,
    private readonly confinement: Confinement | undefined,
  ) {}

  mount(storePath: Bytes, mount: Mount): void {
    if (!this.mounts.has(storePath)) this.mounts.set(storePath, mount);
  }

  /** Returns the stand-in for a tree that Nix would name `source`. */
  mountLazily(mount: TreeMount): Bytes {
    const standIn = `${STAND_IN}${`${this.mounts.size}`.padStart(8, "0")}-source`;
    this.mounts.set(standIn, mount);
    return standIn;
  }

  /** Lets pure evaluation read an object of the real store. */
  allow(storePath: Bytes): void {
    this.confinement?.allow(storePath);
  }

  /** What an object refers to by the records of the machine's store. None for one that this evaluation mounted. */
  storedReferences(storePath: Bytes): readonly Bytes[] | undefined {
    return this.mountAt(storePath) && this.inRealStore.has(storePath) ? this.host.referencesOf(storePath) : [];
  }

  /** Whether spelling the path would hash a tree. */
  isUnspelled(path: Bytes): boolean {
    return path.startsWith(STAND_IN) && !this.spelled.has(storePathOf(path) as Bytes);
  }

  /** The string that a path is to the Nix program. */
  spell(path: Bytes): Bytes {
    if (!path.startsWith(STAND_IN)) return path;
    const standIn = storePathOf(path) as Bytes;
    let storePath = this.spelled.get(standIn);
    if (storePath === undefined) {
      storePath = fixedOutputPath("source", "nar", this.narHash(standIn));
      this.spelled.set(standIn, storePath);
      this.standIns.set(storePath, standIn);
      this.mount(storePath, this.mounts.get(standIn) as Mount);
    }
    return storePath + path.slice(standIn.length);
  }

  /** The last component of the spelled path. It hashes a tree only if that is the tree's own name. */
  nameOf(path: Bytes): Bytes {
    return baseName(parent(path) === STORE_DIR ? this.spell(path) : path);
  }

  /** The path that an absolute string stands for: the inverse of `spell`. */
  pathFrom(text: Bytes): Bytes {
    const path = canonical(text);
    const storePath = this.standIns.size === 0 ? null : storePathOf(path);
    const standIn = storePath === null ? undefined : this.standIns.get(storePath);
    return standIn === undefined ? path : standIn + path.slice((storePath as Bytes).length);
  }

  /** The real file behind a path. Null if it exists only in memory. */
  physical(path: Bytes): Bytes | null {
    const storePath = storePathOf(path);
    if (storePath === null) return CORE_FILES.has(path) ? null : path;
    const mount = this.mountAt(storePath);
    if (mount === undefined || !("root" in mount)) return mount === undefined ? path : null;
    const real = mount.root + path.slice(storePath.length);
    this.host.reveal(real);
    return real;
  }

  /** For messages: a file of a work tree is shown where it can be edited. */
  display(path: Bytes): Bytes {
    return path.startsWith(STAND_IN) ? (this.physical(path) ?? path) : path;
  }

  /** Does not follow a final symlink. Null if nothing is there. */
  stat(path: Bytes): FileInfo | null {
    if (path === STORE_DIR) return { kind: "directory", isExecutable: true };
    const place = this.place(path, false);
    return place === null ? null : "root" in place ? this.host.stat(place.root) : PLAIN_FILE;
  }

  expectStat(path: Bytes): FileInfo {
    return this.stat(path) ?? this.failMissing(path);
  }

  read(path: Bytes): Buffer {
    const place = this.place(path, true) ?? this.failMissing(path);
    return "root" in place ? this.host.readFile(place.root) : place.contents;
  }

  readLink(path: Bytes): Bytes {
    return this.host.readLink((this.place(path, false) as TreeMount).root);
  }

  list(path: Bytes): [name: Bytes, kind: FileKind][] {
    const place = this.place(path, true) ?? this.failMissing(path);
    if (!("root" in place)) throw new NixError(`'${path}' is not a directory`);
    const { includes } = place;
    const entries = this.host.readDirectory(place.root);
    return includes === undefined ? entries : entries.filter(([name]) => includes(name));
  }

  /** The path with every symlink followed. The part that does not exist is kept as it is. */
  resolve(path: Bytes, links = 0): Bytes {
    let result = this.resolved.get(path);
    if (result !== undefined) return result;
    if (links > MAX_LINKS) throw new NixError(`infinite symlink recursion in path '${this.display(path)}'`);
    const isStoreObject = parent(path) === STORE_DIR;
    result = isStoreObject ? path : child(this.resolve(parent(path), links), baseName(path));
    const place = this.placeOfResolved(result);
    if (place !== null && "root" in place && this.host.stat(place.root)?.kind === "symlink") {
      const target = this.host.readLink(place.root);
      const start = target.startsWith("/") ? "/" : parent(result);
      result = target.split("/").reduce((folder, name) => this.resolve(absolute(name, folder), links + 1), start);
    }
    this.resolved.set(path, result);
    return result;
  }

  /** A mount that shows what is at the path now, and through the filter if there is one. */
  view(path: Bytes, filter?: (relative: Bytes) => boolean): Mount {
    const place = this.place(path, false) ?? this.failMissing(path);
    return filter === undefined || !("root" in place) ? place : { root: place.root, includes: filter };
  }

  /** A final symlink is archived as a symlink. */
  narHash(path: Bytes, filter?: Filter): Hash {
    if (filter !== undefined) return hashNar(...this.archiveOf(path, filter));
    const hash = this.hashes.get(path) ?? this.hashByHost(path) ?? hashNar(...this.archiveOf(path, undefined));
    this.hashes.set(path, hash);
    return hash;
  }

  writeNar(path: Bytes, sink: Sink): void {
    writeNar(...this.archiveOf(path, undefined), sink);
  }

  /** The host remembers the hashes of whole sources, and of plain folders outside the store. */
  private hashByHost(path: Bytes): Hash | undefined {
    const place = this.view(path);
    if (!("root" in place)) return undefined;
    const isPlain =
      !this.host.hidesDisk &&
      storePathOf(path) === null &&
      encode(decode(path)) === path &&
      this.host.stat(path)?.kind === "directory";
    const hash = isPlain ? this.host.fetcher.fetchTree({ type: "path", path: decode(path) }).hash : place.hash;
    return hash && parseHash(hash());
  }

  private archiveOf(path: Bytes, filter: Filter | undefined): [TreeReader, Bytes, Filter | undefined] {
    const place = this.view(path);
    if (!("root" in place)) {
      const inMemory = {
        stat: () => PLAIN_FILE,
        readFile: () => place.contents,
        readDirectory: () => [],
        readLink: () => "",
      };
      return [{ ...inMemory, poll: () => this.host.poll() }, path, undefined];
    }
    const { root, includes } = place;
    if (includes === undefined || filter === undefined) return [this.host, root, includes ?? filter];
    return [this.host, root, (relative, kind) => includes(relative) && filter(relative, kind)];
  }

  private mountAt(storePath: Bytes): Mount | undefined {
    const mount = this.mounts.get(storePath);
    if (mount !== undefined || this.confinement?.allows(storePath) === false) return mount;
    const root = this.host.fetcher.locateInStore(decode(storePath));
    if (root === undefined) return undefined;
    this.inRealStore.add(storePath);
    this.mounts.set(storePath, { root: encode(root) });
    return this.mounts.get(storePath);
  }

  /** Outside the store the host follows symlinks, unless they must be checked. Inside, they may lead to another mount. */
  private place(path: Bytes, followLast: boolean): Mount | null {
    if (storePathOf(path) === null) {
      const place = this.placeOfResolved(path);
      if (this.confinement === undefined || place === null || !("root" in place) || path === "/") return place;
    }
    if (followLast) return this.placeOfResolved(this.resolve(path));
    return this.placeOfResolved(parent(path) === STORE_DIR ? path : child(this.resolve(parent(path)), baseName(path)));
  }

  /** What is at a path, as a mount rooted there. Null where a mount rules the path out. */
  private placeOfResolved(path: Bytes): Mount | null {
    const storePath = storePathOf(path);
    const mount = storePath === null ? undefined : this.mountAt(storePath);
    if (storePath === null || mount === undefined) {
      const core = CORE_FILES.get(path);
      if (core !== undefined) return { contents: toBuffer(core) };
      this.confinement?.check(path);
      return { root: path };
    }
    if (path.length === storePath.length) return mount;
    if (!("root" in mount)) return null;
    const relative = path.slice(storePath.length + 1);
    const { includes } = mount;
    const root = child(mount.root, relative);
    if (includes === undefined) return { root };
    return includes(relative) ? { root, includes: (below) => includes(`${relative}/${below}`) } : null;
  }

  private failMissing(path: Bytes): never {
    const storePath = storePathOf(path);
    const mount = storePath === null ? undefined : this.mounts.get(storePath);
    const explained =
      storePath !== null && mount && "root" in mount && mount.explainMissing?.(path.slice(storePath.length + 1));
    throw new NixError(explained || `path '${this.display(path)}' does not exist`);
  }
}
