/** The store objects that an evaluation makes. Each gets the path that Nix would give it, and stays in memory. */

import { type Bytes, toBuffer } from "../base/bytes.ts";
import { ContextElement, ContextString } from "../base/context.ts";
import { NixError } from "../errors/error.ts";
import { AtermWriter } from "./aterm-writer.ts";
import {
  type Derivation,
  type InputDerivation,
  mergeInputs,
  type Output,
  parseDerivation,
  sortedAndDistinct,
} from "./derivation.ts";
import type { Files } from "./files.ts";
import { type Hash, hashOf, hexHashOf } from "./hash.ts";
import type { Filter } from "./nar.ts";
import { fixedOutputPath, type Method, makeStorePath, textPath } from "./paths.ts";

/** A source or a text file. Derivations are kept apart. */
export interface StoredObject {
  readonly method: Method | "text";
  /** The hash that its path was made from. */
  readonly hash: Hash;
  readonly references: readonly Bytes[];
}

export const opaqueString = (storePath: Bytes): ContextString =>
  new ContextString(storePath, new ContextElement("path", storePath));

export const isFixedOutput = ({ outputs }: Derivation): boolean => outputs[0].hash !== "" && outputs[0].path !== "";

/** In the place of an input's hash: it has no output paths yet, and so what is built from it has none. It sorts first. */
const FLOATING = "";

export class Store {
  private readonly objects = new Map<Bytes, StoredObject>();
  private readonly derivations = new Map<Bytes, DerivationFile>();
  private readonly stored = new Map<Bytes, readonly Bytes[] | undefined>();
  private readonly writer = new AtermWriter();
  private readonly copied = new Map<Bytes, ContextString>();

  constructor(private readonly files: Files) {}

  /** What `"${path}"` gives. */
  copyPath(path: Bytes): ContextString {
    let string = this.copied.get(path);
    if (string === undefined) {
      if (path.endsWith(".drv")) throw new NixError("file names are not allowed to end in '.drv'");
      string = opaqueString(this.addPath(this.files.nameOf(path), path, "nar"));
      this.copied.set(path, string);
    }
    return string;
  }

  /** A final symlink is added as a symlink. */
  addPath(name: Bytes, path: Bytes, method: Method, filter?: Filter, references: readonly Bytes[] = []): Bytes {
    const { files } = this;
    const kept = new Set<Bytes>();
    const recording: Filter | undefined =
      filter && ((relative, kind) => filter(relative, kind) && kept.add(relative).size > 0);
    const contents = method === "flat" ? files.read(path) : null;
    const hash = contents === null ? files.narHash(path, recording) : hashOf("sha256", contents);
    const storePath = fixedOutputPath(name, method, hash, references);
    files.mount(
      storePath,
      contents === null ? files.view(path, filter && ((relative) => kept.has(relative))) : { contents },
    );
    this.objects.set(storePath, { method, hash, references });
    return storePath;
  }

  /** `references` must be sorted. */
  addText(name: Bytes, text: Bytes, references: readonly Bytes[]): Bytes {
    const contents = toBuffer(text);
    const storePath = textPath(name, contents, references);
    this.files.mount(storePath, { contents });
    this.objects.set(storePath, { method: "text", hash: hashOf("sha256", contents), references });
    return storePath;
  }

  /** Takes a derivation whose outputs, unless fixed, have empty paths, there and in `env`. Returns its own path. */
  addDerivation(name: Bytes, draft: Derivation): Bytes {
    const masked = draft.outputs[0].hashAlgorithm === "" ? this.maskInputs(draft) : undefined;
    const { drv, text, inputHash } =
      masked === undefined || masked[0]?.[0] === FLOATING
        ? {
            drv: draft,
            text: this.writer.derivation(draft),
            inputHash: isFixedOutput(draft) ? fixedInputHash(draft) : FLOATING,
          }
        : this.fillOutputs(name, draft, masked);
    const drvPath = textPath(`${name}.drv`, text, referencesOf(drv));
    if (!this.derivations.has(drvPath)) {
      const file = new DerivationFile(drv, inputHash);
      this.derivations.set(drvPath, file);
      this.files.mount(drvPath, file);
    }
    return drvPath;
  }

  /** Output paths come from the hash of the draft with its inputs masked. */
  private fillOutputs(
    name: Bytes,
    draft: Derivation,
    masked: InputDerivation[],
  ): { drv: Derivation; text: Buffer; inputHash: Bytes } {
    const { writer } = this;
    writer.size = 0;
    writer.outputs(draft.outputs);
    let copied = writer.size;
    writer.inputs(masked);
    const maskedLength = writer.size - copied;
    const valueEnds = writer.rest(draft);
    const draftEnd = writer.size;
    const hash = hexHashOf("sha256", writer.since(0));
    const outputs = new Array<Output>(draft.outputs.length);
    for (let i = 0; i < outputs.length; i++) {
      const output = draft.outputs[i].name;
      const path = makeStorePath(`output:${output}`, hash, output === "out" ? name : `${name}-${output}`);
      outputs[i] = { name: output, path, hashAlgorithm: "", hash: "" };
    }

    // The same with the paths filled in is what stands for this derivation as an input of others.
    const env = draft.env.slice();
    writer.outputs(outputs);
    const inputsStart = writer.size;
    let slot = 0;
    for (const output of outputs) {
      while (env[slot][0] !== output.name) slot++;
      env[slot] = [output.name, output.path];
      writer.copy(copied, valueEnds[slot]);
      writer.raw(output.path);
      copied = valueEnds[slot];
    }
    writer.copy(copied, draftEnd);
    const filledEnd = writer.size;
    const inputHash = hexHashOf("sha256", writer.since(draftEnd));

    // And that with its real inputs is the file.
    writer.copy(draftEnd, inputsStart);
    writer.inputs(draft.inputDerivations);
    writer.copy(inputsStart + maskedLength, filledEnd);
    return { drv: { ...draft, outputs, env }, text: writer.since(filledEnd), inputHash };
  }

  /** One of this evaluation, or else of the real store. */
  derivation(drvPath: Bytes): Derivation {
    return this.derivationFile(drvPath).drv;
  }

  private derivationFile(drvPath: Bytes): DerivationFile {
    let file = this.derivations.get(drvPath);
    if (file === undefined) {
      if (this.files.stat(drvPath) === null) throw new NixError(`path '${drvPath}' is not valid`);
      file = new DerivationFile(parseDerivation(this.files.read(drvPath).toString("latin1"), drvPath), null);
      this.derivations.set(drvPath, file);
    }
    return file;
  }

  object(storePath: Bytes): StoredObject | undefined {
    return this.objects.get(storePath);
  }

  /** What an object refers to, sorted. Undefined if it is in the machine's store, whose records cannot be read. */
  knownReferences(storePath: Bytes): readonly Bytes[] | undefined {
    const own = this.objects.get(storePath)?.references;
    if (own !== undefined || storePath.endsWith(".drv")) return own ?? referencesOf(this.derivation(storePath));
    if (!this.stored.has(storePath)) this.stored.set(storePath, this.files.storedReferences(storePath)?.toSorted());
    return this.stored.get(storePath);
  }

  references(storePath: Bytes): readonly Bytes[] {
    return this.knownReferences(storePath) ?? [];
  }

  /** An object and all that it refers to, directly or not. */
  closure(storePath: Bytes): Set<Bytes> {
    const closure = new Set([storePath]);
    for (const member of closure) for (const reference of this.references(member)) closure.add(reference);
    return closure;
  }

  /**
   * Output paths are worked out from a derivation in which a hash stands for each input. A fixed output's hash covers
   * only its contents, so changing where a source is downloaded from changes nothing that is built from it.
   */
  private maskInputs({ inputDerivations }: Derivation): InputDerivation[] {
    const masked = new Array<InputDerivation>(inputDerivations.length);
    for (let i = 0; i < masked.length; i++)
      masked[i] = [this.inputHash(inputDerivations[i][0]), inputDerivations[i][1]];
    return mergeInputs(masked);
  }

  private inputHash(drvPath: Bytes): Bytes {
    const file = this.derivationFile(drvPath);
    const { drv } = file;
    if (drv.outputs[0].path === "") return FLOATING;
    file.inputHash ??= isFixedOutput(drv)
      ? fixedInputHash(drv)
      : hexHashOf("sha256", this.writer.derivation(drv, this.maskInputs(drv)));
    return file.inputHash;
  }
}

function fixedInputHash({ outputs }: Derivation): Bytes {
  const { hashAlgorithm, hash, path } = outputs[0];
  return hexHashOf("sha256", `fixed:out:${hashAlgorithm}:${hash}:${path}`);
}

function referencesOf({ inputDerivations, inputSources }: Derivation): Bytes[] {
  const references = inputSources.slice();
  for (const input of inputDerivations) references.push(input[0]);
  return sortedAndDistinct(references);
}

/** A `.drv` file, printed only if it is read. */
class DerivationFile {
  constructor(
    readonly drv: Derivation,
    /** What stands for it when it is an input. */
    public inputHash: Bytes | null,
  ) {}

  get contents(): Buffer {
    return new AtermWriter().derivation(this.drv);
  }
}
