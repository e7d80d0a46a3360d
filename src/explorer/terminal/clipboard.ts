// Copies by every route at hand, since none can be known to work: OSC 52 reaches the user's own machine through ssh
// but is never acknowledged, and a clipboard program reaches only this machine.
import { spawn } from "node:child_process";
import { basename } from "node:path";

/** Many terminals drop a sequence of more than 100,000 bytes; this much text fits in one as base64. */
const OSC52_LIMIT = 74_994;
const TOOL_TIMEOUT_MS = 2000;

const TOOLS = [
  ["wl-copy"],
  ["xclip", "-selection", "clipboard"],
  ["xsel", "--clipboard", "--input"],
  ["pbcopy"],
  ["clip.exe"],
] as const;

export function osc52(bytes: Buffer, env: NodeJS.ProcessEnv): string {
  const sequence = `\x1b]52;c;${bytes.toString("base64")}\x07`;
  // tmux acts on the plain form with `set-clipboard on`, and on the wrapped one with `allow-passthrough on`.
  if (env.TMUX) return `${sequence}\x1bPtmux;\x1b${sequence}\x1b\\`;
  // GNU screen passes on short strings only.
  if (env.STY) return sequence.replace(/.{1,76}/gs, "\x1bP$&\x1b\\");
  return sequence;
}

function pipeTo([command, ...args]: readonly string[], bytes: Buffer): Promise<boolean> {
  // Windows reads anything but UTF-16 in its legacy code page, and would keep a byte-order mark as text.
  const wide = basename(command) === "clip.exe" && bytes.some((byte) => byte > 127);
  return new Promise((resolve) => {
    // Detached, because on X and Wayland the tool stays behind to serve the selection.
    const child = spawn(command, args, { stdio: ["pipe", "ignore", "ignore"], detached: true });
    // All of its processes go, or one of them might yet put this text over the next.
    const timer = setTimeout(() => child.pid && process.kill(-child.pid, "SIGKILL"), TOOL_TIMEOUT_MS);
    const end = (hasWorked: boolean): void => {
      clearTimeout(timer);
      resolve(hasWorked);
    };
    child.on("error", () => end(false)).on("exit", (status) => end(status === 0));
    child.stdin.on("error", () => {}).end(wide ? Buffer.from(bytes.toString(), "utf16le") : bytes);
  });
}

async function firstWorking(tools: readonly (readonly string[])[], bytes: Buffer): Promise<string | undefined> {
  for (const tool of tools) if (await pipeTo(tool, bytes)) return tool[0];
  return undefined;
}

/** Whether the terminal acts on OSC 52 as it comes, where that is known. */
export function takesOsc52({
  TERM = "",
  TERM_PROGRAM = "",
  VTE_VERSION,
  WT_SESSION,
}: NodeJS.ProcessEnv): boolean | undefined {
  if (/^(xterm-kitty|xterm-ghostty|foot|alacritty|wezterm)/.test(TERM) || TERM_PROGRAM === "WezTerm" || WT_SESSION)
    return true;
  return TERM === "linux" || VTE_VERSION || TERM_PROGRAM === "Apple_Terminal" ? false : undefined;
}

/** What is known of where a copy went. */
export interface Delivery {
  /** The program that took it. */
  readonly tool?: string;
  readonly isInTmux: boolean;
  /** Undefined where only a paste would tell. */
  readonly byTerminal?: boolean;
  readonly isTooLargeForTerminal: boolean;
}

/** `command` is the user's own, for the shell, and stands in for the usual programs. */
export async function copyToClipboard(
  text: string,
  write: (sequence: string) => void,
  command?: string,
): Promise<Delivery> {
  const bytes = Buffer.from(text);
  write(osc52(bytes, process.env));
  // With its default settings tmux ignores both forms of the sequence, but sends one itself when asked.
  const [tool, isInTmux] = await Promise.all([
    firstWorking(command ? [["/bin/sh", "-c", command]] : TOOLS, bytes),
    Boolean(process.env.TMUX) && pipeTo(["tmux", "load-buffer", "-w", "-"], bytes),
  ]);
  const isTooLargeForTerminal = bytes.length > OSC52_LIMIT;
  return { tool: tool && (command ?? tool), isInTmux, byTerminal: takesOsc52(process.env), isTooLargeForTerminal };
}
