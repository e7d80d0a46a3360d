// Small random programs. They are mostly well typed, so that they get far; but any part may be a value of another kind,
// which tests the wording of errors, or a numbered `throw`, which shows what is forced and in which order.
import type { Random } from "../random.ts";
import { SIGNATURES } from "./signatures.ts";
import { LITERALS, PRELUDE, TEMPLATES, WRAPPERS } from "./templates.ts";
import { damaged, float, json, quoted, regex, regexSubject, toml, version } from "./text.ts";

const TEXTS: Record<string, (random: Random) => string> = { json, toml, regex, version, subject: regexSubject };

class Writer {
  private throws = 0;

  constructor(
    private readonly random: Random,
    /** One expression in so many is spoilt. */
    private readonly noise: number,
  ) {}

  call([, name, ...kinds]: string[], depth: number): string {
    return [`builtins.${name}`, ...kinds.map((kind) => this.expression(kind, depth))].join(" ");
  }

  expression(kind: string, depth: number): string {
    const text = this.bareExpression(kind, depth);
    return /^[\w./]+$|^"[^"]*"$/.test(text) ? text : `(${text})`;
  }

  private bareExpression(kind: string, depth: number): string {
    const { random } = this;
    if (random.oneIn(this.noise)) {
      // A computed string might name a real folder, which is not to be copied.
      return random.oneIn(2)
        ? `throw "t${this.throws++}"`
        : this.expression(kind === "file" ? "scalar" : "any", Math.min(depth, 1));
    }
    if (depth > 0 && random.oneIn(10)) return this.fill(random.pick(WRAPPERS).replaceAll("same", kind), depth - 1);
    const calls = SIGNATURES.filter(([result]) => result === kind);
    if (depth > 0 && calls.length > 0 && random.oneIn(4)) return this.call(random.pick(calls), depth - 1);
    return this.form(kind, depth);
  }

  private form(kind: string, depth: number): string {
    if (kind === "digits") return float(this.random);
    if (kind in TEXTS) return quoted(TEXTS[kind](this.random));
    if (kind in LITERALS) return this.random.pick(LITERALS[kind]);
    return this.fill(depth >= 0 ? this.random.pick(TEMPLATES[kind]) : TEMPLATES[kind][0], depth - 1);
  }

  private fill(template: string, depth: number): string {
    return template.replace(/«(\w+)(\*?)(!?)»/g, (_, kind, many, bare) => {
      const one = () => (bare ? this.form(kind, depth + 1) : this.expression(kind, depth));
      return many ? this.random.some(3, one).join(" ") : one();
    });
  }
}

const TOKENS =
  `1 2 2.5 .5 1. 1e3 a b a.b a-b or "a" "\${a}" ./a a/b /a <a> a:b a: a@ { } { } [ ] ( ) ( ) ; = , ... ? . : @
  ! - + * / // ++ == != < > <= && || -> if then else let in rec inherit with assert true \${ '' " /* */ #`.split(/\s+/);
const OPERATORS = "+ - * / ++ // == != < >= && || ->".split(" ");
const STRING_PARTS = [" ", " ", "  ", "\n", "\n", "\r\n", "\r", "\t", "a", "$", "'", "\\", "\\n", "{", '${"b"}', "é"];

/** Programs that are aimed at the lexer and the parser. */
function syntax(random: Random): string {
  const operand = () => random.pick(["", "", "", "-", "!"]) + random.pick(["1", "2", "3", "true", "false", "s ? b"]);
  const parts = (more: string[]) => random.some(9, () => random.pick([...STRING_PARTS, ...more])).join("");
  const program = random.pick([
    () => random.some(6, () => random.pick(TOKENS) + random.pick(["", " ", " "])).join(""),
    () => [operand(), ...random.some(3, () => `${random.pick(OPERATORS)} ${operand()}`)].join(" "),
    () => `''${parts(["''$", "'''", "''\\n", "''\\ ", "''\\\n"])}''`,
    () => `"${parts(['\\"', "\\\r"])}"`,
    () => damaged(random, new Writer(random, 1000).expression("set", 1), "{}[]().;:=\"'$/ -@?,"),
  ])();
  return `let a = "x"; b = 2; s = { b = 1; }; in ${program}`;
}

/** One program. Successive indices take each builtin in turn, between programs of the other sorts. */
export function generateProgram(random: Random, index: number): string {
  const writer = new Writer(random, random.pick([4, 12, 40, 1000]));
  const turn = Math.floor(index / 8);
  const reader = (name: string) => SIGNATURES.find((signature) => signature[1] === name) as string[];
  switch (index % 8) {
    case 0:
      return PRELUDE + syntax(random);
    case 1:
      return new Writer(random, Infinity).call(reader(random.pick(["match", "split", "fromJSON", "fromTOML"])), 0);
    case 2:
    case 3:
      return PRELUDE + writer.expression(random.pick(["any", "bool", "set", "string", "number"]), 2);
    case 4:
      if (turn % 2 === 0) return PRELUDE + writer.call(reader("derivationStrict"), 2);
  }
  return PRELUDE + writer.call(SIGNATURES[(turn * 4 + (index % 4)) % SIGNATURES.length], random.below(3));
}
