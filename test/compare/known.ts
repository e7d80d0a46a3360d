// The ways in which an answer may differ from that of Nix 2.26. docs/compatibility.md explains each of them.
import { CRASHED } from "./reference.ts";

/** Applied to both errors. */
const REWORDED: [RegExp, string][] = [
  // The detail that a parser gives.
  [/(syntax error|while parsing TOML|parse_error\.101).*/, "$1"],
  // Nix 2.36 checks what `__toString` gives to `toJSON`.
  [/`__toString` (?:should|must) return a string, but got (.*?):/, "cannot coerce $1 to a string:"],
  // How much of a value is known when it is shown, and how an indented string is cut up.
  [/((?:found|but|coerce) an? (?:set|list)(?: to a string)?:|assertion '|is not equal to).*/, "$1"],
  [/^error: .* (is not equal to|differs from|is contained in|is missing in).*/, "unequal"],
  // Nix's logger expands tabs, and each program has its own switch for building.
  [/[\t ]+/g, " "],
  [/.*allow-import-from-derivation.*/, "needs a build"],
  // Nix 2.36 has other words than 2.26.
  [/(cannot compare .*?)(; values are| \(values are).*/, "$1"],
  [/invalid character in Nix32.*|invalid base-32 hash.*/, "not base 32"],
  [/derivation cannot have an empty set of outputs|'(builtins.)?head' called on an empty list/, "empty"],
  [/expect 'blake3', /, "expect "],
  [/(invalid SRI hash '.*'), length.*/, "$1"],
  [/(is not allowed to refer to a store path).*/, "$1"],
  [/^error: .*(does not exist|No such file or directory)$/, "missing"],
  [/^error: .*(is not a|: Not a|: Is a) directory$/, "wrong kind of file"],
];

const reworded = (error: string) => REWORDED.reduce((text, [pattern, rest]) => text.replace(pattern, rest), error);

/** What to count a difference as, or undefined if it is a fault. */
export function knownDifference(program: string, ours: string, theirs: string): string | undefined {
  // In 2.26, `break` returns its argument unevaluated, and `elemAt` crashes on a huge index.
  if (program.includes("builtins.break") || theirs === CRASHED) return "beyond the reference";
  // The scratch store is writable, so Nix wants the paths that are named to be in it.
  if (theirs.endsWith("does not exist and cannot be created")) return "beyond the reference";
  if (!ours.startsWith("error: ") || !theirs.startsWith("error: ")) return undefined;
  if (reworded(ours) === reworded(theirs)) return "the same error in other words";
  const isUnordered =
    /\/\/|builtins\.(deepSeq|path|sort|listToAttrs) /.test(program) ||
    [ours, theirs].every((error) => error.includes("unexpected argument")) ||
    ours.includes("; the limit is") ||
    (ours.includes("already defined") && theirs.includes("syntax error"));
  return isUnordered ? "another of several errors" : undefined;
}
