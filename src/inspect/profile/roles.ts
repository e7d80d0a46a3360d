/** What each file is to a profile. */
import { dirname } from "node:path";
import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { parent } from "../../../evaluator/base/paths.ts";
import type { SourceFile } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { createLambda } from "../../../evaluator/eval/lambdas.ts";
import type { Unit } from "../../../evaluator/eval/unit.ts";
import { Kind } from "../../../evaluator/syntax/tree.ts";
import type { OpenTarget } from "../../target/open.ts";

export const MY_FILES = "my files";

const NIXPKGS_ENTRY = "/pkgs/top-level/default.nix";
const MODULE_ARGUMENTS = ["config", "options", "modulesPath", "pkgs", "lib"];
const PACKAGE_ARGUMENTS = ["stdenv", "stdenvNoCC", "callPackage", "localSystem"];

export class Roles {
  /** The file whose function makes a set of packages, in each copy of nixpkgs. */
  readonly nixpkgsEntries: SourceFile[] = [];
  private readonly mine = new Set<SourceFile>();
  private readonly modules = new Map<Unit, boolean>();
  private readonly libraries = new Map<Bytes, boolean>();
  private readonly inputs = new Map<Bytes, string>();

  constructor(private readonly opened: OpenTarget) {}

  /** Whether a file gets frames. nixpkgs' `lib` does not: its time is its caller's, who can do something about it. */
  admit(source: SourceFile): boolean {
    if (source.isFile ? this.opened.isMine(source.name) : this.isTyped(source)) this.mine.add(source);
    if (source.name.endsWith(NIXPKGS_ENTRY)) this.nixpkgsEntries.push(source);
    if (this.mine.has(source)) return true;
    return (
      source.isFile && this.opened.evaluator.files.physical(source.name) !== null && !this.isInLibrary(source.name)
    );
  }

  isMine({ source }: Unit): boolean {
    return this.mine.has(source);
  }

  /** By its arguments, since the modules of a nested system are listed nowhere. */
  isModule(unit: Unit): boolean {
    let answer = this.modules.get(unit);
    if (answer === undefined) {
      const { pattern = null } = unit.words[unit.root] === Kind.Lambda ? createLambda(unit, unit.root) : {};
      const names = pattern?.hasEllipsis ? pattern.formals.map(({ id }) => unit.ev.symbols.name(id)) : [];
      const takes = (some: string[]): boolean => some.some((name) => names.includes(name));
      answer = takes(MODULE_ARGUMENTS) && !takes(PACKAGE_ARGUMENTS) && !this.isInNixpkgs(unit, "/pkgs/");
      this.modules.set(unit, answer);
    }
    return answer;
  }

  /** Whether naming a package here means wanting it. */
  isConfiguration(unit: Unit): boolean {
    return this.isModule(unit) || this.isMine(unit);
  }

  /** Whether the file is in a copy of nixpkgs, with a path there that starts so. */
  isInNixpkgs({ source }: Unit, start: Bytes): boolean {
    return this.nixpkgsEntries.some(({ name }) => source.name.startsWith(name.slice(0, -NIXPKGS_ENTRY.length) + start));
  }

  inputOf(unit: Unit): string {
    return this.isMine(unit) ? MY_FILES : this.inputAt(parent(unit.source.name));
  }

  /** The name of the topmost folder whose files are named after it. Where nixpkgs is the target, it has none. */
  private inputAt(folder: Bytes): string {
    let input = this.inputs.get(folder);
    if (input === undefined) {
      const ownership = this.opened.ownership();
      const [name, above] = [ownership.nameOf(folder), parent(folder)];
      const isInside = name !== "." && folder !== "/" && ownership.nameOf(above) === dirname(name);
      input = isInside && !ownership.isMine(above) ? this.inputAt(above) : name === "." ? "nixpkgs" : name;
      this.inputs.set(folder, input);
    }
    return input;
  }

  /** The text of `-E`, and not one that we wrote to open the target. */
  private isTyped(source: SourceFile): boolean {
    const { target } = this.opened.spec;
    return target.kind === "expr" && !target.isSystem && source.slice(0, source.bytes.length) === encode(target.text);
  }

  private isInLibrary(file: Bytes): boolean {
    const at = file.lastIndexOf("/lib/");
    if (at < 0) return false;
    const marker = `${file.slice(0, at)}/lib/fixed-points.nix`;
    if (!this.libraries.has(marker)) {
      const found = attempt(() => this.opened.evaluator.files.stat(marker));
      this.libraries.set(marker, found !== null && !(found instanceof NixError));
    }
    return this.libraries.get(marker) === true;
  }
}
