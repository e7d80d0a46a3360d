// The key table with the user's own keys laid over it, and the ways to look things up in it.
import { type ActionName, type Context, type Entry, KEY_TABLE, PROMPTS, type Section } from "./table.ts";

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

export type OwnKeys = Partial<Record<ActionName, readonly string[]>>;

export const bindingsOf = (keys: Entry["keys"]): [key: string, action: ActionName][] =>
  Object.entries(keys).flatMap(([action, names]) =>
    names.map((key): [string, ActionName] => [key, action as ActionName]),
  );

export const isCharacter = (key: string): boolean => [...key].length === 1;

const firstOf = (key: string): string => (key === " " ? key : key.split(" ")[0]);

/** A key hides the pairs that start with it, and the other way round. */
export const keysClash = (a: string, b: string): boolean => a === b || firstOf(a) === b || firstOf(b) === a;

const entriesIn = (sections: readonly Section[], context: Context): Entry[] =>
  sections.flatMap(({ contexts, entries }) => entries.filter(({ only }) => (only ?? contexts).includes(context)));

/** The user's keys replace an action's, and are taken from any other action that works in the same place. */
function rebound(entry: Entry, contexts: readonly Context[], own: OwnKeys): Entry {
  const isForPrompts = contexts.every((context) => PROMPTS.some((prompt) => prompt === context));
  // At a prompt, characters are text.
  const usable = (keys: readonly string[]): readonly string[] =>
    isForPrompts ? keys.filter((key) => !isCharacter(firstOf(key))) : keys;
  const neighbours = contexts.flatMap((context) =>
    entriesIn(KEY_TABLE, context).flatMap(({ keys }) => Object.keys(keys)),
  );
  const taken = usable(neighbours.flatMap((action) => own[action as ActionName] ?? []));
  const keys = Object.entries(entry.keys).map(([action, defaults]) => {
    const given = own[action as ActionName];
    const isReplaced = given !== undefined && (given.length === 0 || usable(given).length > 0);
    return [
      action,
      isReplaced ? usable(given) : defaults.filter((key) => !taken.some((other) => keysClash(key, other))),
    ];
  });
  return { ...entry, keys: Object.fromEntries(keys) };
}

export class Keymap {
  readonly sections: readonly Section[];
  private readonly maps = new Map<Context, ReadonlyMap<string, ActionName>>();

  constructor(own?: OwnKeys) {
    this.sections = KEY_TABLE.map((section) => ({
      ...section,
      entries: section.entries.map((entry) => (own ? rebound(entry, entry.only ?? section.contexts, own) : entry)),
    }));
  }

  actionFor(context: Context, key: string): ActionName | undefined {
    const isText = isCharacter(key) && PROMPTS.some((prompt) => prompt === context);
    return isText ? undefined : this.mapOf(context).get(key);
  }

  /** The keys that may follow `prefix`, with their actions. */
  after(context: Context, prefix: string): [key: string, action: ActionName][] {
    const pairs = [...this.mapOf(context)].filter(([keys]) => keys.startsWith(`${prefix} `));
    return pairs.map(([keys, action]) => [keys.slice(prefix.length + 1), action]);
  }

  /** Undefined for an action that has no key there. */
  firstKey(action: ActionName, context: Context = "tree"): string | undefined {
    return [...this.mapOf(context)].find(([, other]) => other === action)?.[0];
  }

  /** For a message: the action's key as people write it, or else its name, by which the help finds it. */
  name(action: ActionName, context: Context = "tree"): string {
    const key = this.firstKey(action, context);
    return key === undefined ? `'${action}'` : showKey(key);
  }

  private mapOf(context: Context): ReadonlyMap<string, ActionName> {
    const known = this.maps.get(context);
    if (known) return known;
    const map = new Map<string, ActionName>();
    for (const [key, action] of entriesIn(this.sections, context).flatMap(({ keys }) => bindingsOf(keys))) {
      if (!map.has(key)) map.set(key, action);
    }
    this.maps.set(context, map);
    return map;
  }
}

/** Whether two actions work in the same place, and so cannot share a key. */
export const areNeighbours = (a: ActionName, b: ActionName): boolean =>
  KEY_TABLE.flatMap(({ contexts }) => contexts).some((context) =>
    [a, b].every((action) => entriesIn(KEY_TABLE, context).some(({ keys }) => action in keys)),
  );
