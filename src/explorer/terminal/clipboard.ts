// Copies by every route at hand, since none can be known to work: OSC 52 reaches the user's own machine through ssh
// but is never acknowledged, and a clipboard program reaches only this machine.
import { spawn } from "node:child_process";
import { counted } from "../../shared/text/count.ts";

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
  // Windows reads anything but UTF-16 in its legacy code page.
  const wide = command === "clip.exe" && bytes.some((byte) => byte > 127);
  return new Promise((resolve) => {
    // Detached, because on X and Wayland the tool stays behind to serve the selection.
    const child = spawn(command, args, {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
      timeout: TOOL_TIMEOUT_MS,
    });
    child.on("error", () => resolve(false)).on("exit", (status) => resolve(status === 0));
    child.stdin.on("error", () => {}).end(wide ? Buffer.from(`\ufeff${bytes.toString()}`, "utf16le") : bytes);
  });
}

async function firstWorkingTool(bytes: Buffer): Promise<string | undefined> {
  for (const tool of TOOLS) if (await pipeTo(tool, bytes)) return tool[0];
  return undefined;
}

/** Resolves to a warning when the text may not have arrived. */
export async function copyToClipboard(bytes: Buffer, write: (sequence: string) => void): Promise<string | undefined> {
  write(osc52(bytes, process.env));
  // With its default settings tmux ignores both forms of the sequence, but sends one itself when asked.
  const [tool] = await Promise.all([
    firstWorkingTool(bytes),
    process.env.TMUX && pipeTo(["tmux", "load-buffer", "-w", "-"], bytes),
  ]);
  if (bytes.length <= OSC52_LIMIT) return undefined;
  const size = counted(bytes.length, "byte");
  return tool
    ? `copied ${size} with ${tool}; too large for OSC 52 in most terminals`
    : `${size} is too large for OSC 52 in most terminals, and there is no clipboard tool`;
}
