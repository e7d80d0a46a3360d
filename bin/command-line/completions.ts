/** Completion scripts, made from the table of options. */
import { UsageError } from "../../src/runtime/usage-error.ts";
import { PAGES } from "./help.ts";
import { COMMANDS, type Command, OPTIONS, type Option, optionsOf } from "./options.ts";

const SUBCOMMANDS = COMMANDS.filter((command) => command !== "explore");
const SHELLS = "bash zsh fish";

const flagsOf = ({ name, short = [] }: Option): string[] => [`--${name}`, ...short.map((letter) => `-${letter}`)];
const takesFiles = ({ name }: Option): boolean => name === "file" || name === "include";
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

function bash(): string {
  const offer = (words: string): string => `COMPREPLY=($(compgen -W "${words}" -- "$word"))`;
  const values = (OPTIONS as readonly Option[]).flatMap((option) =>
    option.choices ? [`    ${flagsOf(option).join("|")}) ${offer(option.choices.join(" "))}; return ;;`] : [],
  );
  const flags = COMMANDS.map(
    (command) => `      ${command}) ${offer(optionsOf(command).flatMap(flagsOf).join(" "))} ;;`,
  );
  return `_nixplore() {
  local word=\${COMP_WORDS[COMP_CWORD]} command=explore
  case \${COMP_WORDS[1]} in ${SUBCOMMANDS.join("|")}) ((COMP_CWORD > 1)) && command=\${COMP_WORDS[1]} ;; esac
  COMPREPLY=()
  case \${COMP_WORDS[COMP_CWORD - 1]} in
${values.join("\n")}
  esac
  if [[ $word == -* ]]; then
    case $command in
${flags.join("\n")}
    esac
  elif [[ $command == completions ]]; then
    ${offer(SHELLS)}
  elif ((COMP_CWORD == 1)); then
    ${offer(SUBCOMMANDS.join(" "))}
  fi
}
complete -o default -F _nixplore nixplore
`;
}

function zsh(): string {
  const spec = (option: Option): string[] => {
    const action = option.choices ? `(${option.choices.join(" ")})` : takesFiles(option) ? "_files" : " ";
    const values = (option.values ?? []).map((name) => `:${name}:${action}`).join("");
    return flagsOf(option).map((flag) => quoted(`*${flag}[${option.help.replace(/[[\]:]/g, "\\$&")}]${values}`));
  };
  const specs = (command: Command, ...rest: string[]): string =>
    ["_arguments", ...optionsOf(command).flatMap(spec), ...rest.map(quoted)].join(" \\\n        ");
  const operand = (command: Command): string => (command === "completions" ? `1:shell:(${SHELLS})` : "*:target:_files");
  const cases = SUBCOMMANDS.map(
    (command) => `    ${command})\n      shift words; (( CURRENT-- ))\n      ${specs(command, operand(command))} ;;`,
  );
  const first = `1:command or target:{_alternative "commands:command:(${SUBCOMMANDS.join(" ")})" "files:target:_files"}`;
  return `#compdef nixplore
_nixplore() {
  case $(( CURRENT > 2 )) in 1) local command=$words[2] ;; *) local command= ;; esac
  case $command in
${cases.join("\n")}
    *)
      ${specs("explore", first)} ;;
  esac
}
if [[ $funcstack[1] == _nixplore ]]; then _nixplore "$@"; else compdef _nixplore nixplore; fi
`;
}

function fish(): string {
  const seen = (commands: readonly Command[]): string => `__fish_seen_subcommand_from ${commands.join(" ")}`;
  const line = (condition: string, help: string, ...words: string[]): string =>
    ["complete -c nixplore -n", `"${condition}"`, ...words, "-d", `"${help}"`].join(" ");
  const optionLines = COMMANDS.flatMap((command) =>
    optionsOf(command).map((option) => {
      const values = option.choices
        ? ["-x -a", `"${option.choices.join(" ")}"`]
        : option.values
          ? [takesFiles(option) ? "-r" : "-x"]
          : [];
      const shorts = (option.short ?? []).map((letter) => `-s ${letter}`);
      return line(
        command === "explore" ? `not ${seen(SUBCOMMANDS)}` : seen([command]),
        option.help,
        `-l ${option.name}`,
        ...shorts,
        ...values,
      );
    }),
  );
  const commandLines = SUBCOMMANDS.map((command) =>
    line("__fish_use_subcommand", PAGES[command].summary, `-a ${command}`),
  );
  return `${[...commandLines, line(seen(["completions"]), "shell", `-f -a "${SHELLS}"`), ...optionLines].join("\n")}\n`;
}

export function completionScript(words: readonly string[]): string {
  const script = words.length === 1 ? new Map(Object.entries({ bash, zsh, fish })).get(words[0]) : undefined;
  if (script === undefined) throw new UsageError("'completions' needs one shell: bash, zsh or fish");
  return script();
}
