// The user's config.toml. A file with any mistake counts for nothing, so that no half of it is a surprise.
import { readFileSync } from "node:fs";
import { parse, TomlError } from "smol-toml";
import type { OwnKeys } from "../keys/keymap.ts";
import type { OwnStyles } from "../terminal/theme.ts";
import { readColours } from "./colours.ts";
import { readKeys } from "./keys.ts";
import { lineOf, Mistake, unknown } from "./mistakes.ts";

export interface Settings {
  readonly theme?: "auto" | "light" | "dark";
  readonly selector?: "rfc" | "nix" | "attr";
  readonly mouse?: boolean;
  /** For the shell; it gets the text on its standard input. */
  readonly clipboard?: string;
  readonly keys?: OwnKeys;
  readonly colours?: OwnStyles;
}

function choice<Word extends string>(name: string, value: unknown, ...words: Word[]): Word {
  if (words.includes(value as Word)) return value as Word;
  throw unknown(name, String(value), words, [name]);
}

function table(name: string, value: unknown): Record<string, unknown> {
  if (typeof value === "object" && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new Mistake(`'${name}' must be a table, [${name}]`, [name]);
}

const READERS: Readonly<Record<string, (value: unknown) => Settings>> = {
  theme: (value) => ({ theme: choice("theme", value, "auto", "light", "dark") }),
  selector: (value) => ({ selector: choice("selector", value, "rfc", "nix", "attr") }),
  mouse(value) {
    if (typeof value === "boolean") return { mouse: value };
    throw new Mistake("'mouse' takes true or false, without quotes", ["mouse"]);
  },
  clipboard(value) {
    if (typeof value === "string" && value.trim() !== "") return { clipboard: value };
    throw new Mistake(`'clipboard' takes a command, such as "wl-copy --primary"`, ["clipboard"]);
  },
  keys: (value) => ({ keys: readKeys(table("keys", value)) }),
  colours: (value) => ({ colours: readColours(table("colours", value), "colours") }),
  colors: (value) => ({ colours: readColours(table("colors", value), "colors") }),
};

function parseSettings(text: string): Settings {
  const parts = Object.entries(parse(text)).map(([name, value]) => {
    if (!Object.hasOwn(READERS, name)) throw unknown("setting", name, Object.keys(READERS), [name]);
    return READERS[name](value);
  });
  return Object.assign({}, ...parts);
}

/** `problem` is for the user, and comes with the defaults. */
export function readSettings(file: string): { readonly settings: Settings; readonly problem?: string } {
  let text = "";
  const failed = (where: string, what: string) => ({
    settings: {},
    problem: `${where}: ${what} (the defaults are in use)`,
  });
  try {
    const bytes = readFileSync(file);
    text = new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
    return { settings: parseSettings(text) };
  } catch (error) {
    if (error instanceof Mistake) return failed(`${file}:${lineOf(text, error)}`, error.message);
    if (error instanceof TomlError) return failed(`${file}:${error.line}`, error.message.split("\n")[0]);
    const { code, message } = error as NodeJS.ErrnoException;
    return code === "ENOENT" || code === "ENOTDIR" ? { settings: {} } : failed(file, message);
  }
}
