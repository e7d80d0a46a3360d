/**
 * `toString` of a path in a tree that is not hashed yet. The module system takes such strings as keys, even for
 * nixpkgs' own `config`, and only ever compares them. So the tree is hashed when the text is read, and not before.
 */
import type { Bytes } from "../base/bytes.ts";
import { type Context, ContextString } from "../base/context.ts";
import type { Files } from "./files.ts";

/** A `ContextString` only so that it passes for a string everywhere: its context is null. */
export class UnspelledString extends ContextString {
  constructor(
    files: Files,
    /** Below a stand-in. */
    readonly path: Bytes,
  ) {
    super("", null as unknown as Context);
    Object.defineProperty(this, "text", { get: () => files.spell(path) });
  }
}
