// Random text in the small languages that builtins read: regexes, JSON, TOML and versions. Mostly valid, sometimes not.
import type { Random } from "../random.ts";

/** A Nix string literal with the given contents. */
export function quoted(text: string): string {
  return `"${text.replace(/["\\$]/g, "\\$&").replaceAll("\r", "\\r")}"`;
}

/** Drops, doubles or replaces one character. */
export function damaged(random: Random, text: string, alphabet: string): string {
  const characters = [...text];
  const at = random.below(characters.length + 1);
  characters.splice(at, random.below(2), random.pick(["", characters[at] ?? "", random.pick([...alphabet])]));
  return characters.join("");
}

function sometimesDamaged(random: Random, text: string, alphabet: string): string {
  return random.oneIn(4) ? damaged(random, text, alphabet) : text;
}

const BRACKET_PARTS = "a b c a-b ] - ^ \\ [ é +-- a-é é-a [:alpha:] [:W:] [:punct:] [.a.] [.hyphen.] [=A=]".split(" ");
const QUANTIFIERS = "* * + + ? ? {2} {0,1} {1,} {0,2} {0} *?".split(" ");

function regexTerm(random: Random, depth: number): string {
  if (random.oneIn(16)) return random.pick(["^", "$"]);
  if (depth > 0 && random.oneIn(3)) {
    return `(${validRegex(random, depth - 1)})${random.oneIn(2) ? random.pick(QUANTIFIERS.slice(0, -1)) : ""}`;
  }
  const atom = random.oneIn(10)
    ? `[${random.pick(["", "^"])}${random.pick(BRACKET_PARTS)}${random.some(2, () => random.pick(BRACKET_PARTS)).join("")}]`
    : random.pick(["a", "a", "a", "b", "b", "c", ".", "[ab]", "[^a]", "\\."]);
  return atom + (random.oneIn(3) ? random.pick(QUANTIFIERS) : "");
}

function validRegex(random: Random, depth: number): string {
  const side = () => random.some(3, () => regexTerm(random, depth)).join("");
  return random.oneIn(3) ? `${side()}|${side()}` : side();
}

export function regex(random: Random): string {
  const source = validRegex(random, random.pick([1, 1, 2]));
  return random.oneIn(8) ? damaged(random, source, "\\[]{}()*,-^:d1") : source;
}

export function regexSubject(random: Random): string {
  return random.some(5, () => random.pick([..."aaaaaabbbbc.-]A\né"])).join("");
}

export function version(random: Random): string {
  const parts = ["1", "2", "10", "02", "pre", "a", "rc", "B", ".", ".", "-", "_", "+", "2147483648", "é"];
  return random.some(5, () => random.pick(parts)).join("");
}

/** A float in a spelling that Nix, JSON and TOML all read. */
export function float(random: Random): string {
  if (random.oneIn(3)) return (random.below(2 ** 24) / 2 ** random.below(12) + 2 ** -7).toFixed(12);
  const digits = random.some(17, () => random.below(10)).join("");
  const exponent = random.oneIn(3) ? random.below(600) - 300 : random.below(44) - 22;
  return `${1 + random.below(9)}.${digits || "0"}e${exponent}`;
}

const INTEGERS = "0 -0 1 -7 42 9007199254740993 9223372036854775807 -9223372036854775808 9223372036854775808".split(
  " ",
);
const ESCAPES = ["a", "b", " ", "é", "🦊", "\\n", "\\t", '\\"', "\\\\", "\\u00e9", "\\u001f", "\\b", "#", "'"];

function escapedString(random: Random, rare: string[]): string {
  return `"${random.some(3, () => random.pick(random.oneIn(8) ? rare : ESCAPES)).join("")}"`;
}

function jsonValue(random: Random, depth: number): string {
  const string = () => escapedString(random, ["\\/", "\\ud83e\\udd8a", "\\ud83e", "\\udd8a", "\\u0000", "\t", "\x7f"]);
  const inner = () => random.pick(["", "", " ", "\n"]) + jsonValue(random, depth - 1);
  return random.pick([
    () => random.pick([...INTEGERS, "18446744073709551616", "1E2", "-0.0", "1e999", "1e-999"]),
    () => float(random),
    () => random.pick(["true", "false", "null"]),
    string,
    () => `[${random.some(depth, inner)}]`,
    () => `{${random.some(depth, () => `${string()}:${inner()}`)}}`,
  ])();
}

export function json(random: Random): string {
  return sometimesDamaged(random, jsonValue(random, 3), '"\\,:[]{}0-.eux/ é');
}

function tomlKey(random: Random): string {
  const part = () => random.pick(["a", "a", "b", "b", "c", "1", "x-y", '"a"', "'b'", '"é"', '""', "__proto__"]);
  return [part(), ...random.some(random.pick([0, 1, 2]), part)].join(random.pick([".", ".", " . "]));
}

function tomlValue(random: Random, depth: number): string {
  const inner = () => tomlValue(random, depth - 1);
  const lines = () => random.some(4, () => random.pick(["a", " ", "\n", "\r\n", "\\\n", '"', "'", "\\n"])).join("");
  return random.pick([
    () => random.pick([...INTEGERS, "+1", "1_000", "0xfF", "0o17", "0b101", "0x8000000000000000", "01"]),
    () => random.pick([float(random), "inf", "-inf", "nan", "1e2", "-0.0", "1_0.0_1", "1e06"]),
    () => random.pick(["true", "false", "true", "false", "'c:\\x'", "1979-05-27", "07:32:00"]),
    () => escapedString(random, ["\\U0001F98A", "\\e", "\\x41", "\\ud800", "\\u0000", "\t", "\x7f"]),
    () => random.pick([`"""${lines()}"""`, `'''${lines()}'''`]),
    () => `[${random.some(depth, inner).join(random.pick([",", ", # c\n"]))}${random.pick(["", "", ",", "\n"])}]`,
    () => `{${random.some(depth, () => `${tomlKey(random)} = ${inner()}`)}${random.pick([..."      ,\n"])}}`,
  ])();
}

export function toml(random: Random): string {
  const line = () => {
    if (random.oneIn(3)) return random.oneIn(3) ? `[[${tomlKey(random)}]]` : `[${tomlKey(random)}]`;
    return `${tomlKey(random)} = ${random.oneIn(2) ? "1" : tomlValue(random, 2)}`;
  };
  return sometimesDamaged(
    random,
    random.some(4, line).join(random.pick(["\n", "\r\n", " # é\n"])),
    "\"'\\,.=[]{}_0\n\r",
  );
}
