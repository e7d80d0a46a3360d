/** Sorts the words of a command line into a command, options and the rest. */

import { existsSync } from "node:fs";
import { UsageError } from "../../src/runtime/usage-error.ts";
import { COMMANDS, type Command, OPTIONS, type Option, type OptionName, optionsOf } from "./options.ts";

export interface Arguments {
  readonly command: Command;
  /** Each use of an option, in order, with its values. */
  readonly options: readonly (readonly [name: OptionName, values: readonly string[]])[];
  readonly positionals: readonly string[];
}

function findOption(flag: string): Option {
  const option = OPTIONS.find((each: Option) =>
    flag.startsWith("--") ? each.name === flag.slice(2) : each.short?.includes(flag[1]),
  );
  if (option === undefined) throw new UsageError(`unknown option '${flag}'`);
  return option;
}

/** `--name=value` and `-Ivalue` hold their first value. */
function splitFlag(word: string): [flag: string, attached: string[]] {
  if (!word.startsWith("--")) return [word.slice(0, 2), word.length > 2 ? [word.slice(2)] : []];
  const equals = word.indexOf("=");
  return equals < 0 ? [word, []] : [word.slice(0, equals), [word.slice(equals + 1)]];
}

function takeValues(
  flag: string,
  { values: names = [], choices, optional }: Option,
  attached: string[],
  rest: string[],
): string[] {
  if (attached.length > names.length) throw new UsageError(`'${flag}' takes no value`);
  if (optional && attached.length === 0) return optional.test(rest[0] ?? "") ? rest.splice(0, 1) : [];
  const values = [...attached, ...rest.splice(0, names.length - attached.length)];
  if (values.length < names.length) throw new UsageError(`'${flag}' needs ${names.join(" and ")}`);
  if (choices?.includes(values[0]) === false)
    throw new UsageError(`'${flag}' takes ${choices.join(", ")}, not '${values[0]}'`);
  return values;
}

/** These came after the first release, where `nixplore why` opened a file or a folder of that name. It still does. */
function meansAFile({ command, options, positionals }: Arguments): boolean {
  if ((command !== "why" && command !== "profile") || positionals.length > 0) return false;
  const isForExploring = (name: OptionName): boolean =>
    name !== "file" && name !== "expr" && optionsOf("explore").some((option) => option.name === name);
  return options.every(([name]) => isForExploring(name)) && existsSync(command);
}

/** Values are taken whatever they look like, as Nix takes them, so `-E -1` and `--argstr x --y` work. */
export function parseArguments(words: readonly string[]): Arguments {
  const rest = [...words];
  const options: [OptionName, string[]][] = [];
  const positionals: string[] = [];
  let command: Command | undefined;
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") positionals.push(...rest.splice(0));
    else if (word.startsWith("-") && word !== "-") {
      const [flag, attached] = splitFlag(word);
      const option = findOption(flag);
      options.push([option.name as OptionName, takeValues(flag, option, attached, rest)]);
    } else if (
      command === undefined &&
      positionals.length === 0 &&
      word !== "explore" &&
      COMMANDS.includes(word as Command)
    ) {
      command = word as Command;
    } else positionals.push(word);
  }
  command ??= "explore";
  if (meansAFile({ command, options, positionals })) return { command: "explore", options, positionals: [command] };
  const allowed = optionsOf(command);
  const stray = options.find(([name]) => !allowed.some((option) => option.name === name));
  if (stray !== undefined) {
    throw new UsageError(
      `'--${stray[0]}' does not apply ${command === "explore" ? "when exploring" : `to '${command}'`}`,
    );
  }
  return { command, options, positionals };
}
