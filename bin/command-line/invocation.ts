/** What a command that opens a target was asked to do. */
import { UsageError } from "../../src/runtime/usage-error.ts";
import type { Alteration } from "../../src/shared/protocol/changes.ts";
import type { Argument, Target, TargetSpec } from "../../src/shared/protocol/target.ts";
import { parsePath } from "../../src/shared/selectors/parse.ts";
import type { Step } from "../../src/shared/selectors/selector.ts";
import { resolveTarget } from "../../src/target/resolve.ts";
import type { Arguments } from "./arguments.ts";
import type { OptionName } from "./options.ts";

export interface Invocation {
  readonly spec: TargetSpec;
  /** The path of `-A`. */
  readonly attr: readonly Step[];
  /** What follows TARGET: the words of a query, the two sides of a diff, or a package's name. */
  readonly operands: readonly string[];
  readonly showTrace: boolean;
  readonly json: boolean;
  readonly raw: boolean;
  readonly limit: number | undefined;
  readonly namesOnly: boolean;
  readonly mine: boolean;
  /** The function of `--apply`. */
  readonly apply: string | undefined;
  /** Makes `diff` a comparison of the target, before and after. */
  readonly alteration: Alteration | undefined;
  readonly packages: boolean;
  readonly all: boolean;
  readonly folded: string | undefined;
  /** These three are undefined where the command line leaves them to the settings. */
  readonly selector: "rfc" | "nix" | "attr" | undefined;
  readonly theme: "auto" | "light" | "dark" | undefined;
  readonly mouse: false | undefined;
  readonly watch: boolean;
}

/** The fewest and the most operands of a command. */
type Operands = readonly [min: number, max: number, wanted: string];

const NO_OPERANDS: Operands = [0, 0, ""];
const ANY_WORDS: Operands = [0, Infinity, ""];
const OPERANDS: Readonly<Record<string, Operands>> = {
  search: [1, Infinity, "a QUERY"],
  diff: [2, 2, "two expressions, LEFT and RIGHT"],
  why: [1, 1, "the NAME of a package"],
};

/** A path or a flake reference, which the name of an option is not. */
const LIKE_A_TARGET = /^\.|^[^"]*[/#:]|\.nix$/;

function splitPositionals(
  { command, positionals }: Arguments,
  hasTarget: boolean,
  [min, max, wanted]: Operands,
): [target: string | undefined, operands: string[]] {
  const operands = [...positionals];
  const target = !hasTarget && operands.length > min ? operands.shift() : undefined;
  if (operands.length < min) throw new UsageError(`'${command}' needs ${wanted}`);
  if (operands.length > max) throw new UsageError(`unexpected argument '${operands[max]}'`);
  return [target, operands];
}

function parseAttr(text: string): Step[] {
  const parsed = parsePath(text);
  if ("error" in parsed)
    throw new UsageError(`bad attribute path '${text}': ${parsed.error}, at character ${parsed.offset + 1}`);
  return parsed.steps;
}

function parseLimit(text: string | undefined): number | undefined {
  if (text === undefined || /^[1-9]\d*$/.test(text)) return text === undefined ? undefined : Number(text);
  throw new UsageError(`'--limit' takes a whole number from 1 up, not '${text}'`);
}

function parseBreakpoint(text: string): { file: string; line: number } {
  const [, file, line] = /^(.+):([1-9]\d*)$/s.exec(text) ?? [];
  if (file === undefined) throw new UsageError(`'--break' takes FILE:LINE, such as home.nix:12, not '${text}'`);
  return { file, line: Number(line) };
}

type Uses = (name: OptionName) => (readonly string[])[];

/** Which one of `names` is given. */
function oneOf<Name extends OptionName>(all: Uses, ...names: Name[]): Name | undefined {
  const given = names.filter((name) => all(name).length > 0);
  if (given.length > 1) throw new UsageError(`give only one of '--${given[0]}' and '--${given[1]}'`);
  return given[0];
}

function alterationOf(all: Uses, resolve: (target: string) => Target): Alteration | undefined {
  const kind = oneOf(all, "since", "update", "against", "set");
  if (kind === undefined) return undefined;
  const uses = all(kind);
  if (kind === "update") return { kind, inputs: uses.some((use) => use.length === 0) ? [] : uses.flat() };
  if (kind === "set") return { kind, settings: uses.map(([option, expr]) => [option, expr]) };
  if (uses.length > 1) throw new UsageError(`give '--${kind}' only once`);
  return kind === "since" ? { kind, revision: uses[0][0] } : { kind, target: resolve(uses[0][0]) };
}

export function toInvocation(args: Arguments): Invocation {
  const all = (name: OptionName): (readonly string[])[] =>
    args.options.filter(([each]) => each === name).map(([, values]) => values);
  const has = (name: OptionName): boolean => all(name).length > 0;
  const last = (name: OptionName): string | undefined => all(name).at(-1)?.[0];
  const targetOptions = all("file").length + all("expr").length;
  if (targetOptions > 1) throw new UsageError("give only one of '--file' and '--expr', once");
  oneOf(all, "json", "raw");
  const machine = oneOf(all, "nixos", "home", "darwin");
  const cwd = process.cwd();
  const includes = all("include").flat();
  const settings = args.options.flatMap(([option, [first, second]]): [string, string][] =>
    option === "option" ? [[first, second]] : option === "system" ? [["system", first]] : [],
  );
  const resolve = (words: { target?: string; file?: string; expr?: string }): Target =>
    resolveTarget({ ...words, machine, includes, settings }, cwd);
  const alteration = alterationOf(all, (target) => resolve({ target }));
  // Where TARGET may be left out before a query, the form of the first word decides.
  const isAllQuery =
    (machine !== undefined || has("mine")) &&
    args.command === "search" &&
    !LIKE_A_TARGET.test(args.positionals[0] ?? "");
  const wanted = has("mine") ? ANY_WORDS : alteration ? NO_OPERANDS : (OPERANDS[args.command] ?? NO_OPERANDS);
  const [target, operands] = splitPositionals(args, targetOptions > 0 || isAllQuery, wanted);
  const spec: TargetSpec = {
    target: resolve({ target, file: last("file"), expr: last("expr") }),
    cwd,
    includes,
    args: args.options.flatMap(([option, [name, text]]): Argument[] =>
      option === "arg" || option === "argstr" ? [{ name, text, kind: option === "arg" ? "expr" : "string" }] : [],
    ),
    overrideInputs: all("override-input").map(([input, ref]) => [input, ref]),
    features: all("extra-experimental-features").flatMap(([names]) => names.split(/\s+/).filter(Boolean)),
    impure: has("impure"),
    offline: has("offline"),
    allowImportFromDerivation: has("allow-import-from-derivation"),
    useCache: !has("no-cache"),
    useEvalCache: !has("no-cache") && !has("no-eval-cache"),
    settings,
    breakpoints: all("break").flat().map(parseBreakpoint),
  };
  return {
    spec,
    attr: parseAttr(last("attr") ?? ""),
    operands,
    showTrace: has("show-trace"),
    json: has("json"),
    raw: has("raw"),
    limit: parseLimit(last("limit")),
    namesOnly: has("names-only"),
    mine: has("mine"),
    apply: last("apply"),
    alteration,
    packages: has("packages"),
    all: has("all"),
    folded: last("folded"),
    selector: last("selector") as Invocation["selector"],
    theme: last("theme") as Invocation["theme"],
    watch: has("watch"),
    mouse: has("no-mouse") ? false : undefined,
  };
}
