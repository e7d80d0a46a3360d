import type { ActionName } from "../actions/actions.ts";
import { type Binding, type Context, KEY_TABLE } from "./table.ts";

const NAMES: Readonly<Record<string, string>> = {
  " ": "Space",
  up: "↑",
  down: "↓",
  left: "←",
  right: "→",
  escape: "Esc",
  pageup: "PgUp",
  pagedown: "PgDn",
};

/** As people write it: `^d`, `yp`, `Enter`, `Alt-b`. */
export function showKey(key: string): string {
  if (Object.hasOwn(NAMES, key)) return NAMES[key];
  if (/^ctrl\+.$/.test(key)) return `^${key.at(-1)}`;
  if (key.length === 1 || key.includes(" ")) return key.replace(" ", "");
  return key.includes("+") ? key.split("+").map(showKey).join("-") : key[0].toUpperCase() + key.slice(1);
}

const bindingsIn = (context: Context): Binding[] =>
  KEY_TABLE.flatMap(({ contexts, bindings }) => bindings.filter(({ only }) => (only ?? contexts).includes(context)));

const keyMaps = new Map<Context, Map<string, Binding>>();

function keyMap(context: Context): Map<string, Binding> {
  const pairs = (): [string, Binding][] =>
    bindingsIn(context).flatMap((binding) => binding.keys.map((key): [string, Binding] => [key, binding]));
  const map = keyMaps.get(context) ?? new Map(pairs().reverse());
  keyMaps.set(context, map);
  return map;
}

export const bindingFor = (context: Context, key: string): Binding | undefined => keyMap(context).get(key);

export const isPrefix = (context: Context, key: string): boolean => key === "y" && keyMap(context).has("y p");

export interface Hint {
  readonly key: string;
  readonly text: string;
  readonly action: ActionName;
}

/** After a prefix, the keys that may follow it. */
export function hintsFor(context: Context, prefix?: string): Hint[] {
  const hints = bindingsIn(context)
    .filter((binding) => bindingFor(context, binding.keys[0]) === binding)
    .flatMap(({ keys: [key], hint, action }) => (hint ? [{ key, action, text: hint[0], rank: hint[1] }] : []))
    .sort((a, b) => a.rank - b.rank);
  const pairs = hints.filter(({ key }) => /^. .$/.test(key));
  if (prefix) return pairs.map((hint) => ({ ...hint, key: hint.key.slice(2) }));
  const singles = hints.filter((hint) => !pairs.includes(hint)).map((hint) => ({ ...hint, key: showKey(hint.key) }));
  return pairs.length > 0 ? [{ ...pairs[0], key: "y", text: "copy" }, ...singles] : singles;
}
