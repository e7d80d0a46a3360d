// A shell command that makes stock Nix print the value at a selector, from any folder. It selects with `-A` or a
// flake's `#` where that gives the same value, and with an expression otherwise.
import { resolve } from "node:path";
import { decode } from "../../../evaluator/base/bytes.ts";
import { quoteName, quoteString } from "../../../evaluator/base/quote.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { asSubject, inlineBindings, wordsOf } from "../../shared/selectors/expression.ts";
import { attrForm, unwritable, type Written, writeSteps } from "../../shared/selectors/format.ts";
import { expressionsOf, type Selector, type Step } from "../../shared/selectors/selector.ts";

/** What was opened, in terms that Nix understands. */
export type Source =
  | { readonly kind: "file"; readonly path: string }
  /** `data` is a pipeline whose output the expression reads from the variable `DATA`. */
  | { readonly kind: "expr"; readonly text: string; readonly data?: readonly string[][] }
  /** `attrPath` leads from the flake's outputs to the root. */
  | { readonly kind: "flake"; readonly ref: string; readonly attrPath: readonly Step[] };

/** What the values along a selector say about how Nix would treat it. */
export interface Facts {
  /** Set if the root is the result of a call: the command-line arguments that went into it. */
  readonly calledWith?: readonly string[];
  readonly throughFunctor: boolean;
  /** Given `--arg`, Nix calls a function that `-A` ends at. */
  readonly mayBeCallable: boolean;
  /** `--strict` would print all of a derivation's dependencies. */
  readonly isDerivation: boolean;
  inRoot(name: string): boolean;
  /** For a selector that uses a flake's `inputs` or `self`, which no `#` reaches: all of it as one expression. */
  readonly standalone?: string;
}

const RELATIVE_PATH = /(^|[\s([{=:;])[\w.+-]*[\w.]\/[\w.+-]/;

function shellWord(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

const needsRoot = (selector: Selector, facts: Facts): boolean =>
  expressionsOf(selector).some((expression) => wordsOf(inlineBindings(expression)).some(facts.inRoot));

/** A name for the root that hides nothing the selector mentions. */
function rootVariable(selector: Selector): string {
  const taken = new Set(expressionsOf(selector).flatMap((expression) => wordsOf(inlineBindings(expression))));
  let name = "root";
  while (taken.has(name)) name += "_";
  return name;
}

/** The selector in stock Nix, given an expression for the root. */
function selection(root: string, selector: Selector, facts: Facts): string {
  const subject = selector.origin ? asSubject(inlineBindings(selector.origin)) : root;
  const body = writeSteps(subject, selector.steps, "nix");
  return needsRoot(selector, facts) ? `with ${root}; ${body}` : body;
}

function fileExpression(path: string): string {
  return /^(<[\w.+/-]+>|(\/[\w.+-]+)+)$/.test(path)
    ? `import ${path}`
    : `import (${path.startsWith("/") ? "/. +" : "fetchTarball"} ${quoteString(path)})`;
}

function rootExpression(source: Exclude<Source, { kind: "flake" }>, spec: TargetSpec, facts: Facts): string {
  const value = source.kind === "file" ? fileExpression(source.path) : asSubject(source.text);
  if (!facts.calledWith) return value;
  const given = new Map(spec.args.map((arg) => [arg.name, arg]));
  const attributes = [...given.values()]
    .filter(({ name }) => facts.calledWith?.includes(name))
    .map(({ name, kind, text }) => `${quoteName(name)} = ${kind === "expr" ? asSubject(text) : quoteString(text)}; `);
  return `${value} { ${attributes.join("")}}`;
}

function instantiate(
  source: Exclude<Source, { kind: "flake" }>,
  spec: TargetSpec,
  selector: Selector,
  facts: Facts,
): string[] {
  const start = ["nix-instantiate", "--eval", ...(facts.isDerivation ? [] : ["--strict"])];
  const path = attrForm(selector, facts.throughFunctor);
  const args = facts.calledWith ? spec.args : [];
  if ("text" in path && path.text !== "" && !(args.length > 0 && facts.mayBeCallable)) {
    const flags = args.flatMap(({ name, kind, text }) => [kind === "expr" ? "--arg" : "--argstr", name, text]);
    const target = source.kind === "file" ? [source.path] : ["-E", source.text.replace(/^-/, " -")];
    return [...start, ...target, ...flags, "-A", path.text];
  }
  const root = rootExpression(source, spec, facts);
  if (!needsRoot(selector, facts)) return [...start, "-E", selection(asSubject(root), selector, facts)];
  const name = rootVariable(selector);
  return [...start, "-E", `let ${name} = ${root}; in ${selection(name, selector, facts)}`];
}

/** After `#`, quotes have no escapes, and the whole is a part of a URL. */
function fragmentName(step: Step): string | undefined {
  if (step.kind !== "attr" || step.name === "" || step.name.includes('"')) return undefined;
  const name = encodeURIComponent(decode(step.name));
  return name.includes(".") ? `"${name}"` : name;
}

function flakeEval(
  source: Extract<Source, { kind: "flake" }>,
  spec: TargetSpec,
  selector: Selector,
  facts: Facts,
): string[] {
  const offline = spec.offline ? ["--offline"] : [];
  if (facts.standalone !== undefined) return ["nix", "eval", "--impure", "--expr", facts.standalone, ...offline];
  const toRoot = source.attrPath;
  const fromRoot = selector.origin !== undefined || needsRoot(selector, facts);
  const steps = fromRoot ? toRoot : [...toRoot, ...selector.steps];
  const stop = steps.findIndex((step) => fragmentName(step) === undefined);
  const direct = stop < 0 ? steps : steps.slice(0, stop);
  const rest = steps.slice(direct.length);
  // The dot keeps Nix from trying `packages.<system>` first.
  const words = ["nix", "eval", `${source.ref}#.${direct.map(fragmentName).join(".")}`];
  const name = rootVariable(selector);
  const subject = writeSteps(name, rest, "nix");
  if (fromRoot) words.push("--apply", `${name}: ${selection(subject, selector, facts)}`);
  else if (rest.length > 0) words.push("--apply", `${name}: ${subject}`);
  // As nixplore does, it resolves what the lock file lacks without writing that down.
  words.push("--no-write-lock-file");
  const overrides = spec.overrideInputs.flatMap(([input, ref]) => ["--override-input", input, ref]);
  return [...words, ...overrides, ...(spec.impure ? ["--impure"] : []), ...offline];
}

function absoluteInclude(entry: string, cwd: string): string {
  const [, prefix = "", path] = /^([^=]*=)?(.*)$/s.exec(entry) ?? [];
  return /^\w+:/.test(path) ? entry : prefix + resolve(cwd, path);
}

export function commandForm(source: Source, spec: TargetSpec, selector: Selector, facts: Facts): Written {
  const refusal = unwritable(selector);
  if (refusal) return refusal;
  const isFlake = source.kind === "flake";
  const typed = [
    ...expressionsOf(selector).map(inlineBindings),
    ...spec.args.filter(({ kind }) => kind === "expr").map(({ text }) => text),
    ...spec.overrideInputs.map(([, ref]) => ref.replace(/^\.\.?$/, "./.")),
    source.kind === "expr" ? source.text : "",
  ];
  const features = [...(isFlake ? ["nix-command", "flakes"] : []), ...spec.features];
  const words = [
    ...(isFlake ? flakeEval(source, spec, selector, facts) : instantiate(source, spec, selector, facts)),
    ...spec.includes.flatMap((entry) => ["-I", absoluteInclude(entry, spec.cwd)]),
    ...(spec.settings ?? []).flatMap(([name, value]) =>
      name.endsWith("access-tokens") ? [] : ["--option", name, value],
    ),
    ...(features.length > 0 ? ["--extra-experimental-features", [...new Set(features)].join(" ")] : []),
  ];
  const pipeline = source.kind === "expr" && source.data?.map((each) => each.map(shellWord).join(" ")).join(" | ");
  const command = (pipeline ? `DATA="$(${pipeline})" ` : "") + words.map(shellWord).join(" ");
  return {
    text: typed.some((text) => RELATIVE_PATH.test(text)) ? `(cd ${shellWord(spec.cwd)} && ${command})` : command,
  };
}
