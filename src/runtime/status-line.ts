// One line of standard error that says what a command is waiting for, if that is a terminal.
import { fstatSync } from "node:fs";
import { writeError } from "./output.ts";

const QUIET_MS = 700;
const REDRAW_MS = 200;

export const ERASE_LINE = "\r\x1b[K";

/** As good as `isatty` here, without loading node:tty and with it the network stack. */
export const showsStatus = (): boolean => fstatSync(2).isCharacterDevice() && process.env.TERM !== "dumb";

export class StatusLine {
  private readonly started = performance.now();
  private due = showsStatus() ? this.started + QUIET_MS : Infinity;
  private isShown = false;
  /** What is going on. Nothing is drawn without it. */
  activity: string | undefined;
  /** A download or a build, which takes the activity's place. */
  wait: string | undefined;

  /** Cheap enough for the evaluator's poll hook. */
  tick(): void {
    const now = performance.now();
    if (now < this.due) return;
    this.due = now + REDRAW_MS;
    const text = this.wait ?? (this.activity && `${this.activity}… ${Math.round((now - this.started) / 1000)} s`);
    if (text === undefined) this.clear();
    else {
      // With wrapping off, the terminal cuts a long line itself.
      writeError(`${ERASE_LINE}\x1b[?7l${text}\x1b[?7h`);
      this.isShown = true;
    }
  }

  /** Call before printing anything. */
  clear(): void {
    if (this.isShown) writeError(ERASE_LINE);
    this.isShown = false;
  }
}
