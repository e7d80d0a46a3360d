// The comparisons on a nixpkgs checkout.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { quoteString } from "../../evaluator/base/quote.ts";
import { type Answer, batches, show, Tally } from "./answers.ts";
import { ask } from "./ours.ts";
import type { Random } from "./random.ts";
import type { Reference } from "./reference.ts";

const scopeOf = (nixpkgs: string) =>
  [
    `with builtins; { pkgs = import ${quoteString(nixpkgs)} { config = { }; overlays = [ ]; };`,
    'summary = v: typeOf v + " " + (if isString (v.name or null) then toJSON v.name else typeOf (v.name or null));',
    'kind = v: if v ? drvPath then "package" else if v.recurseForDerivations or false then toJSON (attrNames v) else "";',
    "}",
  ].join(" ");

const select = (parent: string, name: string) => `${parent}.${quoteString(name)}`;
const value = (answer: Answer) => ("value" in answer ? answer.value : "");

async function topLevel(reference: Reference, scope: string): Promise<string[]> {
  const questions = { scope, expressions: ["builtins.toJSON (builtins.attrNames pkgs)"] };
  const [[ours], [theirs]] = await Promise.all([ask(questions), reference.evaluate(questions)]);
  if (show(ours) !== show(theirs) || "error" in theirs) throw new Error(`the top-level names differ: ${show(ours)}`);
  return JSON.parse(theirs.value).map((name: string) => select("pkgs", name));
}

async function compareAll(title: string, reference: Reference, scope: string, all: string[], size: number) {
  const tally = new Tally(title);
  for (const expressions of batches(all, size)) {
    const [ours, theirs] = await Promise.all([ask({ scope, expressions }), reference.evaluate({ scope, expressions })]);
    for (const [i, expression] of expressions.entries()) tally.compare(expression, ours[i], theirs[i]);
  }
  return tally;
}

export async function compareNames(reference: Reference, nixpkgs: string): Promise<Tally> {
  const scope = scopeOf(nixpkgs);
  const expressions = (await topLevel(reference, scope)).map((path) => `summary ${path}`);
  return compareAll("types and names", reference, scope, expressions, 4000);
}

/** Half of the sample is from the top level. The rest goes round the nested sets, so that the largest do not fill it. */
export async function compareDerivations(reference: Reference, nixpkgs: string, random: Random, count: number) {
  const scope = scopeOf(nixpkgs);
  const packages: string[] = [];
  const sets: string[][] = [];
  for (const paths of batches(await topLevel(reference, scope), 4000)) {
    const kinds = (await reference.evaluate({ scope, expressions: paths.map((path) => `kind ${path}`) })).map(value);
    for (const [i, path] of paths.entries()) {
      if (kinds[i] === "package") packages.push(path);
      else if (kinds[i] !== "") sets.push(JSON.parse(kinds[i]).map((name: string) => select(path, name)));
    }
  }
  const nested = sets
    .flatMap((members) => random.shuffled(members).map((path, round) => ({ path, round })))
    .sort((a, b) => a.round - b.round)
    .map(({ path }) => path);
  const sample = [...random.shuffled(packages).slice(0, Math.ceil(count / 2)), ...nested.slice(0, count >> 1)];
  return compareAll(
    "drvPaths",
    reference,
    scope,
    sample.map((path) => `${path}.drvPath`),
    250,
  );
}

/** Nix breaks an indented string at each escape. This joins neighbouring literals, and drops parentheses around one. */
function joinLiterals(answer: Answer): Answer {
  if ("error" in answer) return answer;
  const tokens: string[] = [];
  const isLiteral = (token: string | undefined) => token?.[0] === '"' && token !== '"${';
  for (let [token] of answer.value.matchAll(/"\$\{|\}"(?=[^"]|$)|"(?:[^"\\]+|\\.)*"| \+ |[^"() }]+|./gs)) {
    if (token === ")" && isLiteral(tokens.at(-1)) && tokens.at(-2) === "(") token = tokens.splice(-2)[1];
    if (isLiteral(token) && tokens.at(-1) === " + " && isLiteral(tokens.at(-2))) {
      token = tokens.splice(-2)[0].slice(0, -1) + token.slice(1);
    }
    tokens.push(token);
  }
  return { value: tokens.join("").replace(/\\(.)/gs, (pair, byte) => (byte === "$" ? byte : pair)) };
}

/** Compares whole syntax trees, as `nix-instantiate --parse` prints them. */
export async function compareParses(reference: Reference, nixpkgs: string): Promise<Tally> {
  const tally = new Tally("files parsed");
  const all = readdirSync(nixpkgs, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith(".nix"))
    .map((entry) => join(entry.parentPath, entry.name));
  for (const files of batches(all.sort(), 2000)) {
    const [ours, theirs] = await Promise.all([ask({ files }), reference.parse(files)]);
    for (const [i, file] of files.entries()) {
      if (show(ours[i]) === show(theirs[i])) tally.compare(file, ours[i], theirs[i]);
      else tally.compare(file, joinLiterals(ours[i]), joinLiterals(theirs[i]));
    }
  }
  return tally;
}
