/** What a command that opens a target was asked to do. */
import { UsageError } from "../../src/runtime/usage-error.ts";
import type { Argument, TargetSpec } from "../../src/shared/protocol/target.ts";
import { parsePath } from "../../src/shared/selectors/parse.ts";
import type { Step } from "../../src/shared/selectors/selector.ts";
import { resolveTarget } from "../../src/target/resolve.ts";
import type { Arguments } from "./arguments.ts";
import type { OptionName } from "./options.ts";

export interface Invocation {
  readonly spec: TargetSpec;
  /** The path of `-A`. */
  readonly attr: readonly Step[];
  /** What follows TARGET: the words of a query, or the two sides of a diff. */
  readonly operands: readonly string[];
  readonly showTrace: boolean;
  readonly json: boolean;
  readonly raw: boolean;
  readonly limit: number | undefined;
  readonly namesOnly: boolean;
  readonly selector: "rfc" | "nix" | "attr";
  readonly theme: "auto" | "light" | "dark";
  readonly watch: boolean;
  readonly mouse: boolean;
}

/** The fewest and the most operands of each command. */
const OPERANDS: Readonly<Record<string, readonly [min: number, max: number, wanted: string]>> = {
  search: [1, Infinity, "a QUERY"],
  diff: [2, 2, "two expressions, LEFT and RIGHT"],
};

/** A path or a flake reference, which the name of an option is not. */
const LIKE_A_TARGET = /^\.|^[^"]*[/#:]|\.nix$/;

function splitPositionals(
  { command, positionals }: Arguments,
  hasTarget: boolean,
): [target: string | undefined, operands: string[]] {
  const [min, max, wanted] = OPERANDS[command] ?? [0, 0, ""];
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

export function toInvocation(args: Arguments): Invocation {
  const all = (name: OptionName): (readonly string[])[] =>
    args.options.filter(([each]) => each === name).map(([, values]) => values);
  const has = (name: OptionName): boolean => all(name).length > 0;
  const last = (name: OptionName): string | undefined => all(name).at(-1)?.[0];
  const targetOptions = all("file").length + all("expr").length;
  if (targetOptions > 1) throw new UsageError("give only one of '--file' and '--expr', once");
  if (has("json") && has("raw")) throw new UsageError("give only one of '--json' and '--raw'");
  // `--nixos` may stand alone or with a TARGET, so for `search` the form of the first word decides.
  const isAllQuery = has("nixos") && args.command === "search" && !LIKE_A_TARGET.test(args.positionals[0] ?? "");
  const [target, operands] = splitPositionals(args, targetOptions > 0 || isAllQuery);
  const cwd = process.cwd();
  const includes = all("include").flat();
  const spec: TargetSpec = {
    target: resolveTarget({ target, file: last("file"), expr: last("expr"), nixos: has("nixos"), includes }, cwd),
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
    selector: (last("selector") ?? "rfc") as Invocation["selector"],
    theme: (last("theme") ?? "auto") as Invocation["theme"],
    watch: has("watch"),
    mouse: !has("no-mouse"),
  };
}
