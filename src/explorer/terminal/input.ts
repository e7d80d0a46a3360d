// Turns what a terminal sends into keys, pastes and mouse events.
//
// Chunks may hold many keys or half of one, so the decoder keeps an unfinished sequence until more arrives. Only time
// tells a lone Esc from the start of a sequence: the owner calls `flush` after a short silence.

/** A printable key is named by its character; others as in "enter", "up", "ctrl+d" and "alt+b". */
export type Input =
  | { readonly kind: "key"; readonly key: string }
  | { readonly kind: "paste"; readonly text: string }
  | { readonly kind: "click"; readonly x: number; readonly y: number }
  | { readonly kind: "wheel"; readonly x: number; readonly y: number; readonly by: 1 | -1 };

/** The terminal's answer to a question about its background colour. */
export type Report = { readonly kind: "background"; readonly light: boolean };

type Decoded = Input | Report;
/** How many characters a sequence took and what it meant, if anything. */
type Match = readonly [length: number, meaning?: Decoded];

const ESC = "\x1b";
const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";

const CONTROLS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\x7f": "backspace",
  "\b": "backspace",
};
const FINALS: Record<string, string> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  H: "home",
  F: "end",
  Z: "shift+tab",
};
const TILDES: Record<string, string> = {
  1: "home",
  3: "delete",
  4: "end",
  5: "pageup",
  6: "pagedown",
  7: "home",
  8: "end",
};
const MODIFIERS: Record<string, string> = { 1: "", 2: "shift+", 3: "alt+", 5: "ctrl+" };
/** Before any other character, Esc is a key of its own that was followed quickly by the next. */
const WITH_ALT = new Set(["b", "f", "d", "\x7f"]);

/** Every key that has a name instead of a character. */
export const NAMED_KEYS: readonly string[] = [
  ...["escape", "enter", "tab", "backspace", "shift+tab", "alt+b", "alt+f", "alt+d", "alt+backspace"],
  // The others arrive as Backspace, Tab and Enter.
  ...[..."abcdefgklnopqrstuvwxyz"].map((letter) => `ctrl+${letter}`),
  ...[...new Set([...Object.values(FINALS), ...Object.values(TILDES)])]
    .filter((name) => name !== "shift+tab")
    .flatMap((name) => Object.values(MODIFIERS).map((modifier) => modifier + name)),
];

const key = (name: string | undefined): Input | undefined => (name ? { kind: "key", key: name } : undefined);

function plainKey(character: string): string | undefined {
  const code = character.codePointAt(0) ?? 0;
  if (character in CONTROLS) return CONTROLS[character];
  if (code >= 1 && code <= 26) return `ctrl+${String.fromCharCode(code + 96)}`;
  return code < 32 || (code >= 0x80 && code < 0xa0) ? undefined : character;
}

function mouse(button: number, column: number, row: number): Input | undefined {
  const at = { x: column - 1, y: row - 1 };
  if (button === 64 || button === 65) return { kind: "wheel", ...at, by: button === 64 ? -1 : 1 };
  return button === 0 ? { kind: "click", ...at } : undefined;
}

function controlSequence(text: string): Match | undefined {
  // The oldest mouse format: three raw bytes follow.
  if (text.startsWith("\x1b[M")) {
    if (text.length < 6) return undefined;
    return [6, mouse(text.charCodeAt(3) - 32, text.charCodeAt(4) - 32, text.charCodeAt(5) - 32)];
  }
  // The Linux console's function keys.
  if (text.startsWith("\x1b[[")) return text.length < 4 ? undefined : [4];
  const [whole, parameters, final] = /^\x1b\[([0-?]*)[ -/]*([@-~]?)/.exec(text) as RegExpExecArray;
  if (final === "") return whole.length === text.length ? undefined : [whole.length];
  if (parameters.startsWith("<")) {
    const [button, column, row] = parameters.slice(1).split(";").map(Number);
    return [whole.length, final === "M" && column > 0 && row > 0 ? mouse(button, column, row) : undefined];
  }
  const [code, modifier = "1"] = parameters.split(";");
  const name = final === "~" ? TILDES[code] : FINALS[final];
  return [whole.length, name && modifier in MODIFIERS ? key(MODIFIERS[modifier] + name) : undefined];
}

function background(reply: string): Report | undefined {
  const channels = /^11;rgba?:([\da-f]+)\/([\da-f]+)\/([\da-f]+)/i.exec(reply)?.slice(1);
  if (!channels) return undefined;
  const [red, green, blue] = channels.map((hex) => Number.parseInt(hex, 16) / (16 ** hex.length - 1));
  return { kind: "background", light: 0.299 * red + 0.587 * green + 0.114 * blue > 0.5 };
}

/** Undefined while the sequence is unfinished. */
function escapeSequence(text: string): Match | undefined {
  if (text.length === 1) return undefined;
  if (text[1] === "[") return controlSequence(text);
  if (text[1] === "O") return text.length < 3 ? undefined : [3, key(text[2] === "M" ? "enter" : FINALS[text[2]])];
  if (/^\x1b(\](\d|$)|P[\d>!]|_G)/.test(text)) {
    const reply = /^\x1b.([^\x07\x1b]*)(?:\x07|\x1b\\)/.exec(text);
    return reply ? [reply[0].length, background(reply[1])] : undefined;
  }
  return WITH_ALT.has(text[1]) ? [2, key(`alt+${plainKey(text[1])}`)] : [1, key("escape")];
}

function next(text: string): Match | undefined {
  if (text.startsWith(PASTE_START)) {
    const end = text.indexOf(PASTE_END);
    return end < 0 ? undefined : [end + PASTE_END.length, { kind: "paste", text: text.slice(PASTE_START.length, end) }];
  }
  if (text[0] === ESC) return escapeSequence(text);
  const [character] = text;
  return [character.length, key(plainKey(character))];
}

export class InputDecoder {
  private rest = "";

  feed(chunk: string): Decoded[] {
    const decoded: Decoded[] = [];
    this.rest += chunk;
    while (this.rest !== "") {
      const match = next(this.rest);
      if (!match) break;
      this.rest = this.rest.slice(match[0]);
      if (match[1]) decoded.push(match[1]);
    }
    return decoded;
  }

  /** How many milliseconds of silence end the unfinished sequence, if there is one. */
  get patience(): number | undefined {
    if (this.rest === "") return undefined;
    if (this.rest.startsWith(PASTE_START)) return 2000;
    return this.rest.length > 2 ? 300 : 25;
  }

  /** Gives up on the unfinished sequence. */
  flush(): Decoded[] {
    const rest = this.rest;
    this.rest = "";
    if (rest.startsWith(PASTE_START)) return [{ kind: "paste", text: rest.slice(PASTE_START.length) }];
    return rest === "" || rest.length > 2 ? [] : [{ kind: "key", key: "escape" }, ...this.feed(rest.slice(1))];
  }
}
