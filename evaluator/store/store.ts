/** The store objects that an evaluation makes. Each gets the path that Nix would give it, and stays in memory. */
import { NixError } from "../errors/error.ts";
import { type Bytes, toBuffer } from "../values/bytes.ts";
import { ContextElement, ContextString } from "../values/strings.ts";
import {
  assemble,
  type Derivation,
  type InputDerivation,
  type Output,
  parseDerivation,
  printCommand,
  printDerivation,
  printInputs,
  printOutputs,
  printVariable,
  type Variable,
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

export const isFixedOutput = ({ outputs }: Derivation): boolean => outputs[0].hash !== "";

export class Store {
  private readonly objects = new Map<Bytes, StoredObject>();
  private readonly derivations = new Map<Bytes, Derivation>();
  private readonly inputHashes = new Map<Bytes, Bytes>();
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
    const storePath = textPath(name, text, references);
    const contents = toBuffer(text);
    this.files.mount(storePath, { contents });
    this.objects.set(storePath, { method: "text", hash: hashOf("sha256", contents), references });
    return storePath;
  }

  /** Takes a derivation whose outputs, unless fixed, have empty paths, there and in `env`. Returns its own path. */
  addDerivation(name: Bytes, draft: Derivation): Bytes {
    const command = printCommand(draft);
    const variables = draft.env.map(printVariable);
    let drv = draft;
    let maskedInputs = "";
    if (!isFixedOutput(draft)) {
      maskedInputs = printInputs(this.maskInputs(draft));
      const hash = hexHashOf(
        "sha256",
        assemble(printOutputs(draft.outputs), maskedInputs, command, variables.join(",")),
      );
      const env = draft.env.slice();
      const outputs = draft.outputs.map((output): Output => {
        const path = makeStorePath(
          `output:${output.name}`,
          hash,
          output.name === "out" ? name : `${name}-${output.name}`,
        );
        const slot = env.findIndex((variable: Variable) => variable[0] === output.name);
        env[slot] = [output.name, path];
        variables[slot] = printVariable(env[slot]);
        return { ...output, path };
      });
      drv = { ...draft, outputs, env };
    }
    const outputs = printOutputs(drv.outputs);
    const env = variables.join(",");
    const drvPath = textPath(
      `${name}.drv`,
      assemble(outputs, printInputs(drv.inputDerivations), command, env),
      referencesOf(drv),
    );
    if (this.derivations.has(drvPath)) return drvPath;
    this.derivations.set(drvPath, drv);
    if (!isFixedOutput(drv))
      this.inputHashes.set(drvPath, hexHashOf("sha256", assemble(outputs, maskedInputs, command, env)));
    this.files.mount(drvPath, new DerivationFile(drv));
    return drvPath;
  }

  /** One of this evaluation, or else of the real store. */
  derivation(drvPath: Bytes): Derivation {
    let drv = this.derivations.get(drvPath);
    if (drv === undefined) {
      if (this.files.stat(drvPath) === null) throw new NixError(`path '${drvPath}' is not valid`);
      drv = parseDerivation(this.files.read(drvPath).toString("latin1"), drvPath);
      this.derivations.set(drvPath, drv);
    }
    return drv;
  }

  object(storePath: Bytes): StoredObject | undefined {
    return this.objects.get(storePath);
  }

  /** What an object refers to, as far as this evaluation knows. */
  references(storePath: Bytes): readonly Bytes[] {
    return (
      this.objects.get(storePath)?.references ??
      (storePath.endsWith(".drv") ? referencesOf(this.derivation(storePath)) : [])
    );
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
    const masked = new Map<Bytes, readonly Bytes[]>();
    for (const [drvPath, outputs] of inputDerivations) {
      const hash = this.inputHash(drvPath);
      const earlier = masked.get(hash);
      masked.set(hash, earlier === undefined ? outputs : [...new Set([...earlier, ...outputs])].sort());
    }
    return [...masked.keys()].sort().map((hash) => [hash, masked.get(hash) as Bytes[]]);
  }

  private inputHash(drvPath: Bytes): Bytes {
    let hash = this.inputHashes.get(drvPath);
    if (hash === undefined) {
      const drv = this.derivation(drvPath);
      const [{ hashAlgorithm, hash: contentHash, path }] = drv.outputs;
      const fixed = `fixed:out:${hashAlgorithm}:${contentHash}:${path}`;
      hash = hexHashOf("sha256", isFixedOutput(drv) ? fixed : printDerivation(drv, this.maskInputs(drv)));
      this.inputHashes.set(drvPath, hash);
    }
    return hash;
  }
}

const referencesOf = ({ inputDerivations, inputSources }: Derivation): Bytes[] =>
  [...new Set([...inputDerivations.map(([path]) => path), ...inputSources])].sort();

/** A `.drv` file, printed only if it is read. */
class DerivationFile {
  constructor(private readonly drv: Derivation) {}

  get contents(): Buffer {
    return toBuffer(printDerivation(this.drv));
  }
}
