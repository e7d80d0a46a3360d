// Which files are the user's own, and what every file is called. It goes by where a file really lies, so a copy in the
// store of one of my files is still mine. The disk is asked directly: none of this bears on a value.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { type Bytes, decode } from "../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../evaluator/evaluator.ts";
import { treesOf } from "../../evaluator/fetchers/trees.ts";
import { isRemoteAddress, percentDecode } from "../../evaluator/fetchers/url.ts";
import { placedInputs } from "../../evaluator/flakes/call-flake.ts";
import type { FlakeSource } from "../../evaluator/flakes/flake-source.ts";
import { storePathOf } from "../../evaluator/store/paths.ts";
import { packageRoot } from "../runtime/bundles.ts";
import { cacheFolder } from "../runtime/folders.ts";
import type { Target, TargetSpec } from "../shared/protocol/target.ts";

/** A folder of somebody else's has a `label`, with which the names of its files start. */
interface Folder {
  readonly real: string;
  readonly label?: string;
}

/** Known by their files, wherever they lie. */
const LIBRARIES = [
  ["<nixpkgs>", "pkgs/top-level/all-packages.nix"],
  ["<nixpkgs>/lib", "fixed-points.nix", "modules.nix"],
  ["home-manager", "home-manager/home-manager", "modules/home-environment.nix"],
  ["nix-darwin", "eval-config.nix", "pkgs/nix-tools"],
];
/** The entries of the search path that name a user's configuration. */
const OWN_ENTRIES = ["nixos-config", "nixos-system", "darwin-config", "nixpkgs-overlays"];
const STORE_OBJECT = /^[0-9a-df-np-sv-z]{32}-(.+)/;

const isWithin = (path: string, folder: string): boolean => path === folder || path.startsWith(join(folder, "/"));
const holds = (folder: string, name: string): boolean => existsSync(join(folder, name));
const realOf = (path: string): string => (existsSync(path) ? realpathSync.native(path) : path);
const folderOf = (path: string): string => (existsSync(path) && statSync(path).isDirectory() ? path : dirname(path));
const libraryAt = (folder: string): string | undefined =>
  LIBRARIES.find(([, ...files]) => files.every((file) => holds(folder, file)))?.[0];
const isInNixpkgs = (folder: string): boolean =>
  libraryAt(folder)?.startsWith("<nixpkgs>") || (folder !== "/" && isInNixpkgs(dirname(folder)));

function linksIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isSymbolicLink() ? [entry.name] : [],
    );
  } catch {
    // The search path may name what is missing, or closed to us.
    return [];
  }
}

function namedFile(target: Target): string | undefined {
  if (target.kind === "flake") return undefined;
  if (target.kind === "tour") return packageRoot();
  return target.configuration ?? (target.kind === "file" && target.path.startsWith("/") ? target.path : undefined);
}

/** Where the user's own files are, without evaluating anything. Undefined for a target that is not on this machine. */
export function ownFolder({ target, cwd }: TargetSpec): string | undefined {
  const local = target.kind === "flake" && /^(?:path:|git\+file:(?:\/\/)?)?(\/[^?]*)/.exec(target.ref)?.[1];
  const named = local ? (existsSync(local) ? local : percentDecode(local)) : namedFile(target);
  if (named === undefined) return target.kind === "expr" ? realOf(cwd) : undefined;
  return folderOf(realOf(named));
}

export class Ownership {
  /** What my files are named from. */
  private base: string;
  private readonly roots = new Map<string, Folder>();
  /** What was fetched, under the best name at hand until it turns out to be an input. */
  private readonly downloads = new Map<string, Folder>();
  private readonly folders = new Map<string, Folder>();
  private readonly answers = new Map<Bytes, boolean>();
  /** The one file that was named, which is mine even inside nixpkgs. */
  private readonly named?: string;
  private awaitsFlake: boolean;
  private inputsSeen = 0;

  constructor(
    private readonly ev: Evaluator,
    private readonly spec: TargetSpec,
  ) {
    const { target, cwd } = spec;
    const path = namedFile(target);
    this.awaitsFlake = target.kind === "flake";
    this.named = path && realOf(path);
    this.base = this.named === undefined ? realOf(cwd) : folderOf(this.named);
    if (this.named !== undefined && basename(this.base) !== "store") this.claim(this.base);
    for (const { prefix, path: entry } of ev.settings.searchPath) {
      if (OWN_ENTRIES.includes(prefix) || isRemoteAddress(entry)) continue;
      const real = realOf(resolve(cwd, decode(entry)));
      if (isWithin(this.base, real) && !isInNixpkgs(real)) continue;
      this.addRoot(real, prefix && this.entryLabel(decode(prefix)));
      // Each channel in a folder of channels is a link into the store.
      for (const name of prefix === "" ? linksIn(real) : []) {
        const channel = realOf(join(real, name));
        if (!isWithin(this.base, channel)) this.addRoot(channel, this.entryLabel(name));
      }
    }
  }

  /** What has been found on the disk so far. */
  key(): string {
    return JSON.stringify([this.base, this.named, ...this.roots.values()]);
  }

  /** Makes the whole tree around the target's flake mine. */
  claimFlake({ tree, folder }: FlakeSource): void {
    this.awaitsFlake = false;
    this.base = this.realPath(folder);
    this.claim(this.realPath(tree.root));
  }

  /** Takes a path as the evaluator has it, or as a Nix program spells it, or a real one. */
  isMine(path: Bytes): boolean {
    // Nothing is read before the flake's own file, which tells where its tree is.
    if (this.awaitsFlake && path.endsWith("/flake.nix")) return true;
    this.noteInputs();
    let answer = this.answers.get(path);
    if (answer === undefined) {
      const file = this.fileAt(path);
      answer = file !== undefined && (file.label === undefined || file.real === this.named);
      this.answers.set(path, answer);
    }
    return answer;
  }

  /** My files are named from the target's folder, and the others after their input or channel. */
  nameOf(path: Bytes): string {
    this.noteInputs();
    const file = this.fileAt(path);
    if (file === undefined) return decode(path).replace(/^\/nix\/store\/\w{32}-/, "");
    if (file.label !== undefined) return file.label || ".";
    const near = relative(this.base, file.real) || ".";
    if (!near.startsWith("../../../") && near.length < file.real.length) return near;
    return isWithin(file.real, homedir()) ? `~${file.real.slice(homedir().length)}` : file.real;
  }

  private entryLabel(prefix: string): string {
    const { target } = this.spec;
    return target.kind === "file" && target.path === `<${prefix}>` ? "" : `<${prefix}>`;
  }

  /** In nixpkgs, everything would be mine, which tells nothing. */
  private claim(folder: string): void {
    this.addRoot(folder, isInNixpkgs(folder) ? "" : undefined);
  }

  /** The first word on a folder stands. */
  private addRoot(real: string, label: string | undefined): void {
    if (this.roots.has(real)) return;
    this.roots.set(real, { real, label });
    this.folders.clear();
    this.answers.clear();
  }

  private realPath(path: Bytes): string {
    return realOf(decode(this.ev.files.physical(path) ?? path));
  }

  private noteInputs(): void {
    const inputs = placedInputs(this.ev);
    for (; this.inputsSeen < inputs.length; this.inputsSeen++) {
      const { path, source } = inputs[this.inputsSeen];
      const [top, folder] = [this.realPath(source.tree.root), this.realPath(source.folder)];
      const root = isWithin(this.base, top) ? folder : top;
      if (!isWithin(this.base, root)) this.addRoot(root, path.join("/"));
    }
  }

  /** Undefined for what is in no real file. */
  private fileAt(path: Bytes): Folder | undefined {
    const physical = path.startsWith("/") ? this.ev.files.physical(path) : null;
    if (physical === null) return undefined;
    const object = storePathOf(path);
    if (object !== null) this.noteDownload(object);
    return this.folderAt(decode(physical));
  }

  private noteDownload(object: Bytes): void {
    const folder = decode(this.ev.files.physical(object) ?? object);
    if (this.folders.has(folder)) return;
    const { searchPath } = treesOf(this.ev);
    const prefix = this.ev.settings.searchPath.find(({ path }) => searchPath.get(path) === object)?.prefix;
    if (!prefix && !isWithin(folder, join(cacheFolder(), "sources"))) return;
    const label = prefix ? this.entryLabel(decode(prefix)) : (libraryAt(folder) ?? decode(basename(object)).slice(33));
    const real = realOf(folder);
    this.downloads.set(real, { real, label });
    this.folders.delete(real);
  }

  private folderAt(path: string): Folder {
    const folder = this.folders.get(path) ?? this.roots.get(path) ?? this.downloads.get(path) ?? this.examine(path);
    this.folders.set(path, folder);
    return folder;
  }

  /** Below a folder of somebody else's, the disk is not asked again. */
  private examine(path: string): Folder {
    if (path === "/") return { real: path };
    const [above, name] = [this.folderAt(dirname(path)), basename(path)];
    const below = join(above.real, name);
    if (below !== path) return this.folderAt(below);
    if (above.label !== undefined) return { real: path, label: join(above.label, name) };
    const real = realOf(path);
    if (real !== path) return this.folderAt(real);
    const stored = STORE_OBJECT.exec(name)?.[1];
    const library = isWithin(this.base, path) && !isInNixpkgs(path) ? undefined : libraryAt(path);
    return { real, label: library ?? stored ?? (this.isOtherProject(path) ? name : undefined) };
  }

  /** A machine's configuration may well reach into a repository of dotfiles, which is as much its own. */
  private isOtherProject(folder: string): boolean {
    const { target } = this.spec;
    if (("isSystem" in target && target.isSystem) || isWithin(this.base, folder)) return false;
    const isProject = (each: string): boolean => holds(each, ".git") || holds(each, "flake.nix");
    if (isWithin(folder, this.base) || !isProject(folder)) return false;
    for (let above = dirname(folder); above !== "/"; above = dirname(above)) {
      if (isWithin(this.base, above) && (this.roots.has(above) || holds(above, ".git"))) return false;
    }
    return true;
  }
}
