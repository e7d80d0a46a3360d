// All that one side needs, as the parts that are built, downloaded or copied.
import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { parseDrvName } from "../../../../evaluator/formats/versions.ts";
import type { Derivation } from "../../../../evaluator/store/derivation.ts";
import { isFixedOutput } from "../../../../evaluator/store/store.ts";
import { generatedBy } from "../../recipes/generated.ts";
import { isDrvPath, stemOf, storeName } from "../../recipes/settings.ts";

export interface Part {
  /** What it gives. A derivation that only fetches its sources in another way has the same key. */
  readonly key: Bytes;
  /** Of its `.drv`, or of a source. A tree of which single files are used is a part for each. */
  readonly path: Bytes;
  readonly name: string;
  /** A "file" is whatever else is built: a text, a script's result, a profile. */
  readonly kind: "package" | "file" | "download" | "source";
  /** How many steps it is from the top. */
  readonly depth: number;
  /** It belongs to the configuration: there is a way to it that leads through no package. */
  isNear: boolean;
}

const SYSTEM_NAME = /^(nixos|darwin)-system-/;
const TOOLING = /^stdenv-|-hook(\.sh)?$/;
const FILE_NAME = /\.[a-z]{2,}(-disabled)?$/;

export const hasVersion = (name: string): boolean => /^\d/.test(parseDrvName(name).version);

const statesVersion = ({ env }: Derivation): boolean =>
  env.some(([name, text]) => name === "version" || (name === "__json" && text.includes('"version":')));

/** Many trees are named `source`, and of those, what is used is often one file: `${self}/vimrc`. */
function usesOf({ env, args, builder }: Derivation, source: Bytes): Bytes[] {
  if (storeName(source) !== "source") return [source];
  const pattern = new RegExp(`${source}(/[^\\s"'\\\\:;,)}<>$*]*)?`, "g");
  const texts = [builder, ...args, ...env.map(([, text]) => text)];
  const uses = texts.flatMap((text) => text.match(pattern) ?? []).map((use) => use.replace(/\/+$/, ""));
  return uses.length === 0 || uses.includes(source) ? [source] : [...new Set(uses)];
}

export class Closure {
  /** By path, nearest first. */
  readonly parts = new Map<Bytes, Part>();
  private readonly inputs = new Map<Part, Part[]>();
  /** By the start of each path that a part gives. */
  private readonly givers = new Map<Bytes, Part>();

  /** With `areSystems` false, a root that is no text counts as a package, whatever its name. */
  constructor(
    private readonly ev: Evaluator,
    roots: readonly Bytes[],
    private readonly areSystems: boolean,
  ) {
    const tops = roots.map((path) => this.add(path, 0));
    for (const part of this.parts.values()) this.inputsOf(part);
    const near = new Set(tops);
    for (const part of near) {
      part.isNear = true;
      for (const input of part.kind === "file" || part.depth === 0 ? this.inputsOf(part) : []) {
        if (!TOOLING.test(input.name) && (part.kind === "file" || input.kind === "file")) near.add(input);
      }
    }
  }

  /** What a download is made with cannot change it, and is left out. */
  inputsOf(part: Part): Part[] {
    const known = this.inputs.get(part);
    if (known) return known;
    this.ev.tick();
    const inputs = this.pathsBelow(part).map((path) => this.add(path, part.depth + 1));
    this.inputs.set(part, inputs);
    return inputs;
  }

  /** The part that a path into the store comes from. */
  giverOf(path: Bytes): Part | undefined {
    return this.parts.get(path) ?? this.givers.get(stemOf(path));
  }

  private pathsBelow({ kind, path }: Part): readonly Bytes[] {
    if (kind === "download") return [];
    if (kind === "source") return this.ev.store.object(path)?.references ?? [];
    const drv = this.ev.store.derivation(path);
    return [...drv.inputDerivations.map(([input]) => input), ...drv.inputSources.flatMap((each) => usesOf(drv, each))];
  }

  private add(path: Bytes, depth: number): Part {
    const known = this.parts.get(path);
    if (known) return known;
    const drv = isDrvPath(path) ? this.ev.store.derivation(path) : undefined;
    const kind = drv ? this.kindOf(path, drv, depth) : "source";
    const part: Part = { key: drv?.outputs[0].path || path, path, name: storeName(path), kind, depth, isNear: false };
    this.parts.set(path, part);
    for (const output of drv?.outputs ?? []) this.givers.set(stemOf(output.path), part);
    return part;
  }

  private kindOf(path: Bytes, drv: Derivation, depth: number): Part["kind"] {
    const name = storeName(path);
    const isTop = depth === 0 && !this.areSystems;
    if (isFixedOutput(drv) && !isTop) return "download";
    if (!isTop && (!hasVersion(name) || SYSTEM_NAME.test(name))) return "file";
    if (statesVersion(drv)) return "package";
    const made = generatedBy(this.ev, path)?.kind;
    return made === undefined || (made === "script" && (isTop || !FILE_NAME.test(name))) ? "package" : "file";
  }
}
