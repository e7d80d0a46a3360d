// The table `[colours]`: by role, words such as "bold red on #202020".
import { type OwnStyles, STYLE_NAMES } from "../terminal/theme.ts";
import { Mistake, unknown } from "./mistakes.ts";

const HUES = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const COLOURS = [...HUES, ...HUES.map((hue) => `bright-${hue}`)];
const EFFECTS = new Map(Object.entries({ plain: "", bold: "1", dim: "2", italic: "3", underline: "4", reverse: "7" }));

/** Parameters of the SGR sequence. */
function parametersOf(word: string, isBackground: boolean, path: readonly string[]): string {
  const base = isBackground ? 40 : 30;
  const hue = COLOURS.indexOf(word);
  if (hue >= 0) return String(base + (hue < 8 ? hue : 60 + hue - 8));
  if (/^#[\da-f]{6}$/i.test(word)) return `${base + 8};2;${[...Buffer.from(word.slice(1), "hex")].join(";")}`;
  if (/^\d+$/.test(word) && Number(word) < 256) return `${base + 8};5;${Number(word)}`;
  if (/^[#\d]/.test(word)) throw new Mistake(`'${word}' is neither #rrggbb nor a number up to 255`, path);
  const effect = EFFECTS.get(word);
  if (effect === undefined) throw unknown("colour", word, [...COLOURS, ...EFFECTS.keys()], path);
  return effect;
}

export function readColours(table: Readonly<Record<string, unknown>>, section: string): OwnStyles {
  const styles = Object.entries(table).map(([role, style]) => {
    const path = [section, role];
    if (!STYLE_NAMES.includes(role)) throw unknown("role", role, STYLE_NAMES, path);
    if (typeof style !== "string" && typeof style !== "number")
      throw new Mistake(`'${role}' takes words such as "bold red"`, path);
    const words = String(style).match(/\S+/g) ?? [];
    const parameters = words.map((word, at) => (word === "on" ? "" : parametersOf(word, words[at - 1] === "on", path)));
    return [role, parameters.filter(Boolean).join(";")];
  });
  return Object.fromEntries(styles);
}
