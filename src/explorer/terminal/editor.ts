import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { basename } from "node:path";
import type { Device } from "./device.ts";

/** The first word as a shell reads it, with its quotes and backslashes taken off. */
function programOf(editor: string): string {
  const [word] = /^(?:"(?:[^"\\]|\\.)*"|'[^']*'|\\.|\S)*/s.exec(editor.trim()) as RegExpExecArray;
  return word.replace(/["'\\]/g, "");
}

/** The arguments that open `file` at `line`; nearly every editor takes `+LINE FILE`. */
export function editorArguments(editor: string, file: string, line: number): string[] {
  const program = basename(programOf(editor)).replace(/\.(exe|cmd)$/i, "");
  if (/^(code|code-insiders|codium|cursor)$/.test(program)) return ["--goto", `${file}:${line}`];
  if (/^(subl|zed|zeditor)$/.test(program)) return [`${file}:${line}`];
  if (/^(kate|idea)$/.test(program)) return ["--line", String(line), file];
  return [`+${line}`, file];
}

/** Runs the user's editor until it ends. Resolves to what went wrong, if anything did. */
export function runEditor(file: string, line: number, stdio: Device["stdio"]): Promise<string | undefined> {
  const given = process.env.VISUAL || process.env.EDITOR || "vi";
  const isBarePath = given.startsWith("/") && existsSync(given);
  const editor = isBarePath && /\s/.test(given) ? `'${given.replaceAll("'", "'\\''")}'` : given;
  return new Promise((resolve) => {
    // The variable may hold options, so a shell reads it; the file name is passed as an argument and never parsed.
    spawn("/bin/sh", ["-c", `${editor} "$@"`, "sh", ...editorArguments(editor, file, line)], { stdio: [...stdio] })
      .on("error", (error) => resolve(`cannot start ${editor}: ${error.message}`))
      .on("exit", (status, signal) => {
        if (status === 126 || status === 127) resolve(`cannot start ${editor}: set $VISUAL or $EDITOR to your editor`);
        else resolve(status === 0 ? undefined : `${editor} ended with ${signal ?? `status ${status}`}`);
      });
  });
}
