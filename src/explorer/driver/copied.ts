// Says of a copy no more than is known.
import { counted } from "../../shared/text/count.ts";
import type { Effect, Message } from "../state/state.ts";
import type { Delivery } from "../terminal/clipboard.ts";

const SHOWN_LENGTH = 400;
/** Leaves room for what is said after it. */
const SHOWN_IN_DOUBT = 24;

function describe(text: string, length: number): string {
  const lines = text.trimEnd().split("\n").length;
  const start = text.slice(0, length) + (text.length > length ? "…" : "");
  if (lines === 1) return start || "an empty text";
  return counted(lines, "line") + (length > SHOWN_IN_DOUBT ? `: ${start.replace(/\s+/g, " ")}` : "");
}

/** `command` is the one that the settings name. */
export function copyMessage(
  { text, notes }: Extract<Effect, { kind: "copy" }>,
  { tool, isInTmux, byTerminal, isTooLargeForTerminal }: Delivery,
  command?: string,
): Message {
  const lacks = notes.length > 0 ? `, but ${notes.join("; ")}` : "";
  const size = counted(Buffer.byteLength(text), "byte");
  const brief = describe(text, SHOWN_IN_DOUBT);
  const warning = (said: string): Message => ({ text: said, tone: "warning" });
  if (tool && isTooLargeForTerminal)
    return warning(`copied ${size} with ${tool}; too large for OSC 52 in most terminals`);
  if (!tool && command) return warning(`the clipboard command failed: ${command}`);
  if (tool || (byTerminal && !isTooLargeForTerminal)) {
    return lacks ? warning(`copied${lacks}`) : { text: `copied ${describe(text, SHOWN_LENGTH)}`, tone: "good" };
  }
  const advice = "install wl-clipboard or xclip";
  if (isInTmux) {
    const rest = byTerminal === false || isTooLargeForTerminal ? `; for the clipboard, ${advice}` : "";
    return { text: `copied ${brief} to tmux${lacks}${rest}`, tone: lacks || rest ? "warning" : "good" };
  }
  if (isTooLargeForTerminal)
    return warning(`${size} is too large for OSC 52 in most terminals, and there is no clipboard tool; ${advice}`);
  if (byTerminal === false) return warning(`nothing reached the clipboard: this terminal ignores OSC 52; ${advice}`);
  return {
    text: `copied ${brief} if the terminal takes OSC 52${lacks}; if not, ${advice}`,
    tone: lacks ? "warning" : "plain",
  };
}
