/** The command line. One table holds every option; parsing, `--help` and the shell completions all read it. */

export const COMMANDS = ["explore", "eval", "search", "diff", "why", "profile", "completions"] as const;
export type Command = (typeof COMMANDS)[number];

export interface Option {
  readonly name: string;
  readonly short?: readonly string[];
  /** What follows it, as the help shows it. */
  readonly values?: readonly string[];
  /** Its one value may be left out: the next word is taken only if it has this form. */
  readonly optional?: RegExp;
  readonly choices?: readonly string[];
  /** Where it applies: without this, to every command that opens a target. */
  readonly commands?: readonly Command[];
  readonly help: string;
}

// biome-ignore format: a table
export const OPTIONS = [
  { name: "file", short: ["f"], values: ["PATH"], help: "open a Nix file, or a folder's default.nix, in place of TARGET" },
  { name: "expr", short: ["E", "e"], values: ["EXPR"], help: "open an expression in place of TARGET" },
  { name: "nixos", help: "open this machine's NixOS configuration, at config" },
  { name: "home", help: "open your home-manager configuration, at config" },
  { name: "darwin", help: "open this machine's nix-darwin configuration, at config" },
  { name: "attr", short: ["A"], values: ["PATH"], help: "go to an attribute, written a.[0].b or a.0.b" },
  { name: "include", short: ["I"], values: ["ENTRY"], help: "search here for <name> before NIX_PATH" },
  { name: "arg", values: ["NAME", "EXPR"], help: "give an argument to a root that is a function" },
  { name: "argstr", values: ["NAME", "TEXT"], help: "the same, as a string" },
  { name: "impure", help: "let a flake see the environment and any file" },
  { name: "override-input", values: ["INPUT", "FLAKE"], help: "replace one input of a flake" },
  { name: "offline", help: "never use the network" },
  { name: "allow-import-from-derivation", help: "let the installed Nix build what the evaluation must read" },
  { name: "system", values: ["SYSTEM"], help: "evaluate as on this system, such as aarch64-darwin" },
  { name: "option", values: ["NAME", "VALUE"], help: "set one of Nix's settings" },
  { name: "extra-experimental-features", values: ["NAMES"], help: "turn on pipe-operators" },
  { name: "show-trace", help: "show the whole trace of an error" },
  { name: "no-cache", help: "neither read nor write cached parses, indexes and answers" },
  { name: "no-eval-cache", help: "neither use nor keep remembered answers" },
  { name: "json", commands: ["eval", "search", "diff", "why", "profile"], help: "print JSON" },
  { name: "apply", values: ["EXPR"], commands: ["eval"], help: "print the result of this function on the value" },
  { name: "raw", commands: ["eval"], help: "print a string as it is, without quotes or a newline" },
  { name: "limit", values: ["N"], commands: ["search"], help: "print at most N hits" },
  { name: "names-only", commands: ["search"], help: "match names alone, without waiting for descriptions" },
  { name: "mine", commands: ["search"], help: "list what your own files set; the query is optional" },
  { name: "since", values: ["REV"], commands: ["diff"], help: "compare a commit of TARGET with its work tree" },
  { name: "update", values: ["[INPUT]"], optional: /^[a-zA-Z][\w-]*(\/[\w-]+)*$/, commands: ["diff"], help: "preview nix flake update, of one input or of all" },
  { name: "against", values: ["TARGET"], commands: ["diff"], help: "compare another target with this one" },
  { name: "set", values: ["OPTION", "EXPR"], commands: ["diff"], help: "try a value for an option" },
  { name: "packages", commands: ["diff"], help: "print only the packages that change, with versions" },
  { name: "all", commands: ["diff"], help: "also list what is merely rebuilt" },
  { name: "folded", values: ["FILE"], commands: ["profile"], help: "write the stacks for a flame graph tool" },
  { name: "break", values: ["FILE:LINE"], commands: ["explore"], help: "collect the variables each time this line runs" },
  { name: "selector", values: ["FORM"], choices: ["rfc", "nix", "attr"], commands: ["explore"], help: "the form that P prints" },
  { name: "theme", values: ["THEME"], choices: ["auto", "light", "dark"], commands: ["explore"], help: "colours for the terminal's background" },
  { name: "watch", commands: ["explore"], help: "reload when a file that was read is saved" },
  { name: "no-mouse", commands: ["explore"], help: "leave the mouse to the terminal, for plain selection" },
  { name: "help", short: ["h"], commands: COMMANDS, help: "show this help" },
  { name: "version", commands: COMMANDS, help: "show the version" },
] as const satisfies readonly Option[];

export type OptionName = (typeof OPTIONS)[number]["name"];

export function optionsOf(command: Command): Option[] {
  return OPTIONS.filter((option: Option) => option.commands?.includes(command) ?? command !== "completions");
}
