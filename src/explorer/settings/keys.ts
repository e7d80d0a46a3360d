// The table `[keys]`: by action, its keys.
import { areNeighbours, bindingsOf, isCharacter, keysClash, type OwnKeys, showKey } from "../keys/keymap.ts";
import { KEY_TABLE } from "../keys/table.ts";
import { NAMED_KEYS } from "../terminal/input.ts";
import { Mistake, unknown } from "./mistakes.ts";

const ACTION_NAMES = KEY_TABLE.flatMap(({ entries }) => entries.flatMap(({ keys }) => Object.keys(keys)));

/** Takes a key by its name, or as the help shows it. */
function readKey(typed: string, path: readonly string[]): string {
  if (isCharacter(typed)) return typed;
  const folded = typed.toLowerCase().replace(/^(ctrl|alt|shift)-/, "$1+");
  const name =
    folded === "space" ? " " : NAMED_KEYS.find((key) => key === folded || showKey(key).toLowerCase() === folded);
  if (name === undefined) throw unknown("key", typed, [...NAMED_KEYS, "space"], path);
  return name;
}

function readSequence(typed: unknown, path: readonly string[]): string {
  if (typeof typed !== "string" || typed === "")
    throw new Mistake(`'${path[1]}' takes a list of keys, such as ["x"]`, path);
  const isPair = /^[^^\s]\S$/.test(typed) && typed.toLowerCase() !== "up";
  const keys = (isPair ? [...typed] : typed === " " ? [typed] : typed.trim().split(/\s+/)).map((key) =>
    readKey(key, path),
  );
  if (keys.length > 2 || (keys.length > 1 && keys.includes(" "))) {
    throw new Mistake(`'${typed}' is neither one key nor a pair such as "y p"`, path, typed);
  }
  return keys.join(" ");
}

export function readKeys(table: Readonly<Record<string, unknown>>): OwnKeys {
  const own: OwnKeys = Object.fromEntries(
    Object.entries(table).map(([action, keys]) => {
      const path = ["keys", action];
      if (!ACTION_NAMES.includes(action)) throw unknown("action", action, ACTION_NAMES, path);
      return [action, [keys].flat().map((key) => readSequence(key, path))];
    }),
  );
  const bindings = bindingsOf(own);
  for (const [at, [key, action]] of bindings.entries()) {
    const rival = bindings
      .slice(0, at)
      .find(([otherKey, other]) => other !== action && keysClash(key, otherKey) && areNeighbours(action, other));
    if (rival) throw new Mistake(`'${showKey(key)}' is taken by '${rival[1]}' already`, ["keys", action]);
  }
  return own;
}
