/**
 * Writes derivations as ATerms, the text of a `.drv` file, straight into bytes. A derivation is hashed in three forms
 * that share most of their text, so each is written after the last, copying the parts that are the same.
 */
import type { Bytes } from "../base/bytes.ts";
import type { Derivation, InputDerivation, Output } from "./derivation.ts";

const QUOTE = 34;
const BACKSLASH = 92;
/** For each byte that needs an escape, the letter after the backslash. */
const ESCAPES = new Uint8Array(256);
for (const [byte, letter] of ['""', "\\\\", "\nn", "\rr", "\tt"]) ESCAPES[byte.charCodeAt(0)] = letter.charCodeAt(0);

/** From this length on, Node copies a string faster than a loop reads it. */
const LONG = 96;

export class AtermWriter {
  private bytes = Buffer.allocUnsafeSlow(1 << 16);
  size = 0;

  /** Valid until the next write. */
  since(start: number): Buffer {
    return this.bytes.subarray(start, this.size);
  }

  copy(start: number, end: number): void {
    this.reserve(end - start).copyWithin(this.size, start, end);
    this.size += end - start;
  }

  raw(text: Bytes): void {
    const bytes = this.reserve(text.length);
    const { size } = this;
    for (let i = 0; i < text.length; i++) bytes[size + i] = text.charCodeAt(i);
    this.size = size + text.length;
  }

  /** From the start of the term to the start of its inputs. */
  outputs(outputs: readonly Output[]): void {
    this.raw("Derive([");
    for (let i = 0; i < outputs.length; i++) {
      const { name, path, hashAlgorithm, hash } = outputs[i];
      this.raw(i === 0 ? "(" : ",(");
      this.strings([name, path, hashAlgorithm, hash]);
      this.raw(")");
    }
    this.raw("],[");
  }

  inputs(inputs: readonly InputDerivation[]): void {
    for (let i = 0; i < inputs.length; i++) {
      this.raw(i === 0 ? "(" : ",(");
      this.string(inputs[i][0]);
      this.raw(",[");
      this.strings(inputs[i][1]);
      this.raw("])");
    }
  }

  /** All that follows the inputs. Returns, for each variable, the offset of the quote that ends its value. */
  rest({ inputSources, system, builder, args, env }: Derivation): number[] {
    this.raw("],[");
    this.strings(inputSources);
    // Nix does not escape the system.
    this.raw(`],"${system}",`);
    this.string(builder);
    this.raw(",[");
    this.strings(args);
    this.raw("],[");
    const ends = new Array<number>(env.length);
    for (let i = 0; i < env.length; i++) {
      this.raw(i === 0 ? "(" : ",(");
      this.strings(env[i]);
      ends[i] = this.size - 1;
      this.raw(")");
    }
    this.raw("])");
    return ends;
  }

  /** A whole term, in place of all that was written before. */
  derivation(drv: Derivation, inputs: readonly InputDerivation[] = drv.inputDerivations): Buffer {
    this.size = 0;
    this.outputs(drv.outputs);
    this.inputs(inputs);
    this.rest(drv);
    return this.since(0);
  }

  private strings(texts: readonly Bytes[]): void {
    for (let i = 0; i < texts.length; i++) {
      if (i > 0) this.raw(",");
      this.string(texts[i]);
    }
  }

  private string(text: Bytes): void {
    const { length } = text;
    const bytes = this.reserve(length * 2 + 2);
    let at = this.size;
    // A long text is first put at the far end of its room, where escaping it cannot overtake reading it.
    const copy = at + length + 2;
    if (length >= LONG) bytes.write(text, copy, "latin1");
    bytes[at++] = QUOTE;
    for (let i = 0; i < length; i++) {
      const byte = length >= LONG ? bytes[copy + i] : text.charCodeAt(i);
      if (ESCAPES[byte] === 0) bytes[at++] = byte;
      else {
        bytes[at++] = BACKSLASH;
        bytes[at++] = ESCAPES[byte];
      }
    }
    bytes[at++] = QUOTE;
    this.size = at;
  }

  private reserve(length: number): Buffer {
    if (this.size + length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow((this.size + length) * 2);
      this.bytes.copy(larger, 0, 0, this.size);
      this.bytes = larger;
    }
    return this.bytes;
  }
}
