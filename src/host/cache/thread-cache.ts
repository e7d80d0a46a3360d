import { join } from "node:path";
import { cacheFolder } from "../../runtime/folders.ts";
import { ParseCache } from "./parse-cache.ts";

/** A hash of the parser's source, put in by the build. */
declare const PARSER_VERSION: string | undefined;

let cache: ParseCache | undefined;

/** The parse cache that all evaluators of this thread share. Code that runs unbundled has no version, and so none. */
export function threadCache(): ParseCache | undefined {
  if (typeof PARSER_VERSION === "undefined") return undefined;
  cache ??= new ParseCache({ folder: join(cacheFolder(), "parsed"), version: PARSER_VERSION });
  return cache;
}
