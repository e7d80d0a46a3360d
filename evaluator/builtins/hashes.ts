import type { Bytes } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import { coerceToPath } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { type HashFormat, hexHashOf, parseAlgorithm, parseHash, printHash } from "../store/hash.ts";
import type { Attrs } from "../values/attrs.ts";
import { expectAttr, expectPlainString, expectString } from "../values/expect.ts";
import type { Builtin } from "../values/functions.ts";
import { textOf } from "../values/strings.ts";
import { arg, builtin } from "./declare.ts";

function parseFormat(ev: Evaluator, name: Bytes): HashFormat {
  if (name === "base16" || name === "nix32" || name === "base64" || name === "sri") return name;
  if (name !== "base32")
    throw new NixError(`unknown hash format '${name}', expect 'base16', 'base32', 'base64', or 'sri'`);
  ev.warn('"base32" is a deprecated alias for hash format "nix32".');
  return "nix32";
}

function convertHash(ev: Evaluator, args: Attrs): Bytes {
  const field = (name: Bytes): Bytes => expectPlainString(ev, expectAttr(ev, args, name));
  const text = field("hash");
  const algorithm = args.lookUp(ev.symbols, "hashAlgo") === undefined ? undefined : parseAlgorithm(field("hashAlgo"));
  const format = parseFormat(ev, field("toHashFormat"));
  return printHash(parseHash(text, algorithm), format);
}

export const hashBuiltins: Builtin[] = [
  builtin({
    name: "hashString",
    args: [arg.plainString("algorithm"), arg.lazy("string")],
    doc: "The `md5`, `sha1`, `sha256` or `sha512` hash of `string`, in base 16.",
    run: (ev, algorithm, string) => hexHashOf(parseAlgorithm(algorithm), textOf(expectString(ev, string))),
  }),
  builtin({
    name: "hashFile",
    args: [arg.plainString("algorithm"), arg.lazy("path")],
    doc: "The `md5`, `sha1`, `sha256` or `sha512` hash of a file's contents, in base 16.",
    run: (ev, algorithm, path) => hexHashOf(parseAlgorithm(algorithm), ev.files.read(coerceToPath(ev, path))),
  }),
  builtin({
    name: "convertHash",
    args: [arg.attrs("{ hash, hashAlgo ?, toHashFormat }")],
    doc: "Rewrites `hash` as `base16`, `nix32`, `base64` or `sri`. `hashAlgo` is needed if the hash does not name its own.",
    run: convertHash,
  }),
];
