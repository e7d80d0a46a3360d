/** From a file or a text to its value: reading, parsing, checking variables, and remembering what was imported. */

import { type Bytes, encode, toBuffer } from "../base/bytes.ts";
import { absolute, child, parent } from "../base/paths.ts";
import type { SourceFile } from "../base/sources.ts";
import { NixError, ParseError, traced } from "../errors/error.ts";
import { showPosition } from "../errors/position.ts";
import type { Evaluator } from "../evaluator.ts";
import { cleanSource, isBinary } from "../syntax/encodings.ts";
import { parse } from "../syntax/parse.ts";
import type { Tree } from "../syntax/tree.ts";
import type { Attrs } from "../values/attrs.ts";
import { Env } from "../values/functions.ts";
import { defer, force, type Thunk } from "../values/thunk.ts";
import type { Value } from "../values/value.ts";
import { delay, exprOf } from "./expr.ts";
import { lintLiterals } from "./lints.ts";
import type { Shelf } from "./shelf.ts";
import { Unit } from "./unit.ts";

/** Parsed files that outlive an evaluator. It must answer only with a tree that was made from these very bytes. */
export interface TreeCache {
  /** `file` gives the real place of the source, if it has one. */
  treeOf(source: Buffer, parse: () => Tree, file: () => Bytes | null): Tree;
}

const MAX_LINKS = 1024;
const TEXT_NAME = encode("«string»");

export class Loader {
  /** Under the path as it was given, and under the file that it led to. */
  private readonly imported = new Map<Bytes, Thunk>();
  /** An import that is cancelled or fails runs again, but is not parsed again. */
  readonly units = new Map<Bytes, Unit>();

  constructor(private readonly ev: Evaluator) {}

  importFile(path: Bytes): Value {
    let thunk = this.imported.get(path);
    if (thunk === undefined) {
      const file = this.fileFor(path);
      thunk = this.imported.get(file) ?? defer(() => this.evalFile(file));
      this.imported.set(file, thunk).set(path, thunk);
    }
    return force(thunk);
  }

  importScoped(path: Bytes, scope: Attrs): Value {
    return run(this.load(this.fileFor(path), scope));
  }

  evalText(text: Bytes, folder: Bytes, scope: Attrs | null): Value {
    const source = this.ev.sources.add(TEXT_NAME, toBuffer(text));
    const tree = this.parse(source);
    lintLiterals(this.ev, source, tree);
    return run(new Unit(this.ev, source, tree, folder, scope));
  }

  private evalFile(file: Bytes): Value {
    const unit = this.units.get(file) ?? this.load(file, null);
    this.units.set(file, unit);
    try {
      return run(unit, this.ev.settings.shelf);
    } catch (error) {
      throw error instanceof NixError
        ? traced(error, `while evaluating the file '${this.ev.files.display(file)}':`)
        : error;
    }
  }

  /** Follows a final symlink, so that relative paths start from the real file, and takes a folder's `default.nix`. */
  private fileFor(start: Bytes): Bytes {
    const { files } = this.ev;
    let path = start;
    for (let links = 0; links < MAX_LINKS; links++) {
      const { kind } = files.expectStat(path);
      if (kind !== "symlink") return kind === "directory" ? child(path, "default.nix") : path;
      path = absolute(files.readLink(path), parent(path));
    }
    throw new NixError(`too many symbolic links encountered while traversing the path '${files.display(start)}'`);
  }

  private load(file: Bytes, scope: Attrs | null): Unit {
    const { ev } = this;
    const name = (): Bytes => ev.files.display(file);
    const bytes = cleanSource(ev.files.read(file), name, (message) => ev.warn(message));
    // A tree may be shared with evaluators that must refuse the pipe operators.
    const isShared = !(this.allowsPipes && (bytes.includes("|>") || bytes.includes("<|")));
    const shelved = isShared && scope === null ? ev.settings.shelf?.units : undefined;
    const kept = shelved?.get(file);
    const unit = kept?.source.bytes.equals(bytes) ? this.reuse(kept) : this.prepare(file, bytes, scope, isShared);
    shelved?.set(file, unit);
    lintLiterals(ev, unit.source, unit.words);
    return unit;
  }

  /** Expressions that an observer watches have counted their runs, and so are prepared again. */
  private reuse(kept: Unit): Unit {
    const { ev } = this;
    const isWatched = kept.isWatched || ev.observer?.watches(kept.source) === true;
    return isWatched ? new Unit(ev, kept.source, kept.words, kept.folder, null) : kept;
  }

  private prepare(file: Bytes, bytes: Buffer, scope: Attrs | null, isShared: boolean): Unit {
    const { ev } = this;
    const source = ev.sources.add(file, bytes);
    const cache = isShared ? ev.settings.trees : undefined;
    try {
      const parseIt = (): Tree => this.parse(source);
      const tree = cache?.treeOf(source.bytes, parseIt, () => ev.files.physical(file)) ?? parseIt();
      return new Unit(ev, source, tree, parent(file), scope);
    } catch (error) {
      throw isBinary(source.bytes)
        ? new ParseError(`'${ev.files.display(file)}' is a binary file, not Nix source`)
        : error;
    }
  }

  private get allowsPipes(): boolean {
    return this.ev.settings.features.includes("pipe-operators");
  }

  private parse({ bytes, base }: SourceFile): Tree {
    return parse(bytes, {
      base,
      allowPipes: this.allowsPipes,
      showPosition: (position) => showPosition(this.ev, position),
    });
  }
}

function run(unit: Unit, shelf?: Shelf): Value {
  unit.checkVariables();
  const root = shelf?.roots.get(unit) ?? exprOf(unit, unit.root);
  shelf?.roots.set(unit, root);
  // Nothing ever looks above the outermost scope.
  return force(delay(root, new Env(null as unknown as Env, null)));
}
