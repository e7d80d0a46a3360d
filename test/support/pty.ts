// Runs the built explorer in a real pseudo-terminal, with a terminal emulator to read its screen from.
import { mkdtempSync, readSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import { type IPty, spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { bundlePath } from "../../src/runtime/bundles.ts";

export const KEY = { enter: "\r", escape: "\x1b", backspace: "\x7f", tab: "\t", up: "\x1b[A", down: "\x1b[B" };
export const ctrl = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) - 96);

/** Nix that calls functions for ever, in constant memory. */
export const ENDLESS = "(let spin = n: if n == 0 then 0 else spin (n - 1) + spin (n - 1); in spin 200)";

export interface PtyOptions {
  readonly columns?: number;
  readonly rows?: number;
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  /** Options for Node itself. */
  readonly node?: readonly string[];
  /** A script for `sh`, in which `"$@"` is the explorer's command. */
  readonly shell?: string;
  /** The `nixplore.cjs` of another build. */
  readonly build?: string;
}

/**
 * A pseudo-terminal gives at most 4 KB at a time, and Node takes a short read after the program's exit for the end.
 * So whenever the reader has fallen behind, the program's last output would be lost.
 */
function drain(descriptor: number, receive: (bytes: Buffer) => void): void {
  const buffer = Buffer.alloc(1 << 16);
  try {
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      receive(buffer.subarray(0, size));
    }
  } catch {
    // The true end is an EIO.
  }
}

export class Pty {
  readonly terminal: InstanceType<typeof xterm.Terminal>;
  readonly process: IPty;
  /** Stands for the home, cache and state folders. */
  readonly home = mkdtempSync(join(tmpdir(), "nixplore-pty-"));
  /** Every byte that the program wrote. */
  output = "";
  /** What it copied with OSC 52, in order. */
  readonly copied: string[] = [];
  /** On the clock of `performance.now`. */
  readonly spawnedAt: number;
  status: number | undefined;
  private readonly watchers = new Set<() => void>();

  constructor(
    args: readonly string[],
    { columns = 100, rows = 24, cwd, env, node = [], shell, build = bundlePath("nixplore.cjs") }: PtyOptions = {},
  ) {
    this.terminal = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
    this.terminal.parser.registerOscHandler(
      52,
      (data) => this.copied.push(Buffer.from(data.slice(2), "base64").toString()) > 0,
    );
    const command = [process.execPath, ...node, build, ...args];
    const [program, ...rest] = shell ? ["/bin/sh", "-c", shell, "sh", ...command] : command;
    this.spawnedAt = performance.now();
    this.process = spawn(program, rest, {
      name: "xterm-256color",
      encoding: null,
      cols: columns,
      rows,
      cwd: cwd ?? this.home,
      // The empty PATH keeps it away from this machine's clipboard.
      env: { HOME: this.home, PATH: join(this.home, "bin"), LANG: "C.UTF-8", ...env },
    });
    let unshown = "";
    const decoder = new StringDecoder();
    const receive = (bytes: Buffer): void => {
      const data = decoder.write(bytes);
      this.output += data;
      unshown += data;
      // A frame may come in pieces, and only whole frames are to be seen.
      if (unshown.lastIndexOf("\x1b[?2026h") > unshown.lastIndexOf("\x1b[?2026l")) return;
      this.terminal.write(unshown, () => this.notify());
      unshown = "";
    };
    this.process.onData(receive);
    this.process.on("end", () => drain(this.process.fd, receive));
    this.process.onExit(({ exitCode, signal }) =>
      this.terminal.write("", () => {
        this.status = signal ? -signal : exitCode;
        this.notify();
      }),
    );
  }

  get lines(): string[] {
    const { active } = this.terminal.buffer;
    return Array.from(
      { length: this.terminal.rows },
      (_, row) =>
        active
          .getLine(active.baseY + row)
          ?.translateToString(false, 0, this.terminal.cols)
          .trimEnd() ?? "",
    );
  }

  get screen(): string {
    return this.lines.join("\n");
  }

  get selector(): string {
    return this.lines[this.terminal.rows - 1].trim();
  }

  /** Whether every mode that the explorer switches on is off again. */
  get isRestored(): boolean {
    const { modes, buffer } = this.terminal;
    const isCursorShown = this.output.lastIndexOf("\x1b[?25h") >= this.output.lastIndexOf("\x1b[?25l");
    const areModesOff = modes.mouseTrackingMode === "none" && !modes.bracketedPasteMode && modes.wraparoundMode;
    return buffer.active.type === "normal" && areModesOff && isCursorShown;
  }

  type(keys: string): this {
    this.process.write(keys);
    return this;
  }

  resize(columns: number, rows: number): this {
    this.terminal.resize(columns, rows);
    this.process.resize(columns, rows);
    return this;
  }

  /** Fails with the screen if the condition has not come true in time. */
  until(condition: () => boolean, timeout = 50_000): Promise<void> {
    return new Promise((resolve, reject) => {
      const end = (settle: () => void): void => {
        clearTimeout(timer);
        this.watchers.delete(check);
        settle();
      };
      const fail = (): void => end(() => reject(new Error(`never came true: ${condition}\n${this.screen}`)));
      const check = (): void => (condition() ? end(resolve) : undefined);
      const timer = setTimeout(fail, timeout);
      this.watchers.add(check);
      check();
    });
  }

  shows(text: string | RegExp): Promise<void> {
    return this.until(() => (typeof text === "string" ? this.screen.includes(text) : text.test(this.screen)));
  }

  reaches(selector: string): Promise<void> {
    return this.until(() => this.selector === selector);
  }

  async exits(): Promise<number | undefined> {
    await this.until(() => this.status !== undefined);
    return this.status;
  }

  async close(): Promise<void> {
    if (this.status === undefined) this.process.kill("SIGKILL");
    await this.exits();
    rmSync(this.home, { recursive: true, force: true, maxRetries: 3 });
  }

  private notify(): void {
    for (const watcher of this.watchers) watcher();
  }
}
