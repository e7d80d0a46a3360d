import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { NixError } from "../../../evaluator/errors/error.ts";
import { unwindingOf } from "../../../evaluator/eval/unwinding.ts";
import { readable } from "../../shared/text/escape.ts";
import { witnessOf } from "../../target/witness/witness.ts";

const MAX_SUMMARY = 1000;

/** Messages from nixpkgs colour themselves for Nix's terminal output. */
export const withoutColours = (text: string): string => text.replace(/\x1b\[[\d;]*m/g, "");

export const plainText = (message: Bytes): string => withoutColours(readable(message));

export const oneLine = (text: string): string => text.slice(0, MAX_SUMMARY).trim().replace(/\s+/g, " ");

/** The first bytes of the message, as text that names my files where they can be edited. */
export function messageOf(error: NixError, length: number): string {
  const message = error.message.slice(0, length);
  const ev = unwindingOf(error).frames[0]?.expr.unit.ev;
  return plainText((ev && witnessOf(ev)?.authors.withWorkTreePaths(message)) ?? message);
}

/** The start of the message, on one line. */
export const errorSummary = (error: NixError): string => oneLine(messageOf(error, MAX_SUMMARY));
