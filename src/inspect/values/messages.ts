import type { NixError } from "../../../evaluator/errors/error.ts";
import { readable } from "../../shared/text/escape.ts";

const MAX_SUMMARY = 1000;

/** Messages from nixpkgs colour themselves for Nix's terminal output. */
export const withoutColours = (text: string): string => text.replace(/\x1b\[[\d;]*m/g, "");

/** The start of the message, on one line. */
export const errorSummary = (error: NixError): string =>
  withoutColours(readable(error.message.slice(0, MAX_SUMMARY)))
    .trim()
    .replace(/\s+/g, " ");
