import { hash } from "node:crypto";
import type { Bytes } from "../../../evaluator/base/bytes.ts";

let last: { readonly contents: Buffer; readonly digest: Bytes } | undefined;

/** SHA-256 of a file. The record of what was read and the parse cache ask for it one after the other, and share the work. */
export function digestOfFile(contents: Buffer): Bytes {
  if (last?.contents !== contents) last = { contents, digest: hash("sha256", contents, "binary") };
  return last.digest;
}
