import type { ActionName } from "./table.ts";
import { type Context, type Entry, KEY_TABLE } from "./table.ts";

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

const entriesIn = (context: Context): Entry[] =>
  KEY_TABLE.flatMap(({ contexts, entries }) => entries.filter(({ only }) => (only ?? contexts).includes(context)));

const bindingsOf = ({ keys }: Entry): [key: string, action: ActionName][] =>
  Object.entries(keys).flatMap(([action, names]) =>
    names.map((key): [string, ActionName] => [key, action as ActionName]),
  );

const keyMaps = new Map<Context, ReadonlyMap<string, ActionName>>();

export function actionFor(context: Context, key: string): ActionName | undefined {
  const map = keyMaps.get(context) ?? new Map(entriesIn(context).flatMap(bindingsOf).reverse());
  keyMaps.set(context, map);
  return map.get(key);
}

/** Whether `key` is the first of a pair. */
export const isPrefix = (context: Context, key: string): boolean =>
  entriesIn(context)
    .flatMap(bindingsOf)
    .some(([keys]) => keys.startsWith(`${key} `));

export interface Hint {
  readonly key: string;
  readonly text: string;
  readonly action: ActionName;
}

/** After a prefix, the keys that may follow it. */
export function hintsFor(context: Context, prefix?: string): Hint[] {
  const hints = entriesIn(context)
    .flatMap((entry) => {
      const [[key, action]] = bindingsOf(entry);
      return entry.hint ? [{ key, action, text: entry.hint[0], rank: entry.hint[1] }] : [];
    })
    .sort((a, b) => a.rank - b.rank);
  const pairs = hints.filter(({ key }) => /^. .$/.test(key));
  if (prefix) return pairs.map((hint) => ({ ...hint, key: hint.key.slice(2) }));
  const singles = hints.filter((hint) => !pairs.includes(hint)).map((hint) => ({ ...hint, key: showKey(hint.key) }));
  return pairs.length > 0 ? [{ ...pairs[0], key: "y", text: "copy" }, ...singles] : singles;
}

/** The first key of an action in the tree, as people write it. */
export function keyFor(action: ActionName): string {
  return showKey(entriesIn("tree").flatMap(({ keys }) => keys[action] ?? [])[0]);
}
