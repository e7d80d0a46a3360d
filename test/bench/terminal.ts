// Runs the explorer for a benchmark, in a pseudo-terminal of 160x50.
import { setTimeout as sleep } from "node:timers/promises";
import { Pty, type PtyOptions } from "../support/pty.ts";

export const SIZE = { columns: 160, rows: 50 };
/** The count in the header, which is painted with the first rows. */
export const LISTED = /\d attributes/;
export const BUSY = /[⠀-⣿]|computing…/;

export async function withPty<T>(args: string[], options: PtyOptions, use: (pty: Pty) => Promise<T>): Promise<T> {
  const pty = new Pty(args, { ...SIZE, ...options });
  try {
    return await use(pty);
  } finally {
    if (pty.status === undefined) await pty.type("q").exits();
    await pty.close();
  }
}

export async function atRest(pty: Pty): Promise<void> {
  for (let length = -1; length !== pty.output.length || BUSY.test(pty.screen); await sleep(400))
    length = pty.output.length;
}
