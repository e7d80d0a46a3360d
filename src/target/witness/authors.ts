// Whose a source file is, as far as blame goes, and what it is called.
import { existsSync } from "node:fs";
import { type Bytes, decode } from "../../../evaluator/base/bytes.ts";
import { parent } from "../../../evaluator/base/paths.ts";
import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { storePathOf } from "../../../evaluator/store/paths.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";

/** `plumbing` is nixpkgs' `lib`, and the expressions that nixplore writes itself. `input` is any other library. */
export type Author = "me" | "input" | "nixpkgs" | "plumbing";

export interface Owned {
  readonly spec: TargetSpec;
  readonly evaluator: Evaluator;
  ownership(): { isMine(path: Bytes): boolean; nameOf(path: Bytes): string };
}

/** How the expressions start that nixplore writes to load a target and to probe a module system. */
const OUR_TEXTS = /^(import \(__findFile __nixPath "|capture: \{)/;

export class Authors {
  /** Each copy of nixpkgs or of its `lib` alone that was met, with a final slash. */
  private readonly libraries: { readonly top: Bytes; readonly lib: Bytes }[] = [];
  /** Folders that lie in none. */
  private readonly searched = new Set<Bytes>(["/"]);
  /** It comes first: the file that was named is mine even inside nixpkgs, where it is the first to be read. */
  private readonly known = new Map<Bytes, Author>();
  /** The author of the first file of each store object. */
  private readonly objects = new Map<Bytes | null, Author>();

  constructor(private readonly target: Owned) {}

  /** Nearly every file is nixpkgs', so that is told by a prefix, before anything is asked of the disk. */
  of(source: SourceFile): Author {
    const { name } = source;
    if (!source.isFile) return this.isTyped(source) ? "me" : "plumbing";
    const library = this.libraries.find(({ top }) => name.startsWith(top));
    if (library !== undefined && !this.known.has(name)) return name.startsWith(library.lib) ? "plumbing" : "nixpkgs";
    const author = this.known.get(name) ?? this.examine(name);
    this.known.set(name, author);
    return author;
  }

  isMine(path: Bytes): boolean {
    return this.target.ownership().isMine(path);
  }

  /** Text, not bytes. */
  nameOf(file: SourceFile): string {
    return file.isFile ? this.target.ownership().nameOf(file.name) : decode(file.name);
  }

  placeOf({ file, line }: Location): string {
    return `${this.nameOf(file)}:${line}`;
  }

  /** The module system names my files by a store path that is never written. This names the work tree's instead. */
  withWorkTreePaths(message: Bytes): Bytes {
    const { files } = this.target.evaluator;
    return message.replace(/(`?)(\/nix\/store\/\w{32}-source\/[^\s'"`,:]*)/g, (whole, quote, path) =>
      (quote !== "" || path.endsWith(".nix")) && this.isMine(path) ? quote + (files.physical(path) ?? path) : whole,
    );
  }

  private examine(name: Bytes): Author {
    const object = storePathOf(name);
    // The modules of an input are many, and it is enough to have asked about one.
    if (object !== null && this.objects.get(object) === "input" && name.includes("/modules/")) return "input";
    const author = this.isMine(name) ? "me" : this.otherAuthor(name);
    if (!this.objects.has(object)) this.objects.set(object, author);
    return author;
  }

  private otherAuthor(name: Bytes): Author {
    const library = this.libraryAround(parent(name));
    if (library !== undefined) return name.startsWith(library.lib) ? "plumbing" : "nixpkgs";
    return this.target.evaluator.files.physical(name) === null ? "plumbing" : "input";
  }

  private isTyped(source: SourceFile): boolean {
    const { target } = this.target.spec;
    const isOurSystem = target.kind === "expr" && target.isSystem === true && target.text === source.bytes.toString();
    return !isOurSystem && !OUR_TEXTS.test(source.slice(0, 40));
  }

  private libraryAround(start: Bytes): { lib: Bytes } | undefined {
    const holds = (folder: Bytes, file: Bytes): boolean =>
      existsSync(decode(this.target.evaluator.files.physical(`${folder}/${file}`) ?? ""));
    const passed: Bytes[] = [];
    for (let folder = start; !this.searched.has(folder); folder = parent(folder)) {
      const isWhole = holds(folder, "pkgs/top-level/all-packages.nix");
      const isLib = !isWhole && holds(folder, "fixed-points.nix") && holds(folder, "modules.nix");
      if (isWhole || isLib) {
        const library = { top: `${folder}/`, lib: isLib ? `${folder}/` : `${folder}/lib/` };
        this.libraries.unshift(library);
        return library;
      }
      passed.push(folder);
    }
    for (const folder of passed) this.searched.add(folder);
    return undefined;
  }
}
