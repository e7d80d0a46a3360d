// The terminal while the explorer owns it: raw input, the alternate screen, and frames of which only the changed
// lines are written. Whatever ends the process, `leave` runs first.
import type { Device, Size } from "./device.ts";
import { type Input, InputDecoder, type Report } from "./input.ts";

interface TerminalListener {
  /** Everything that arrived together, so that a burst can be painted once. */
  onInput(inputs: readonly (Input | Report)[]): void;
  onResize(size: Size): void;
}

// Alternate screen, no cursor, no wrapping at the margin, bracketed paste.
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h";
const LEAVE = "\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
const MOUSE_ON = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF = "\x1b[?1006l\x1b[?1000l";
const BEGIN_FRAME = "\x1b[?2026h";
const END_FRAME = "\x1b[?2026l";
const ASK_BACKGROUND = "\x1b]11;?\x1b\\";
const ANSWER_MS = 400;

const FATAL_SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 };

export class Terminal {
  private readonly decoder = new InputDecoder();
  private listener: TerminalListener | undefined;
  private early: (Input | Report)[] = [];
  private stopReading: (() => void) | undefined;
  private silence: NodeJS.Timeout | undefined;
  private frame: readonly string[] = [];
  private shown: readonly string[] = [];
  private lent = false;
  private answerDue = 0;

  private mouse = false;

  constructor(private readonly device: Device) {}

  /** Takes over the terminal. Keys are kept until someone listens. */
  open(): void {
    process.on("exit", () => {
      this.leave();
      // Should a thread that is stuck in the kernel hold up the exit, ^c must still work.
      for (const signal of Object.keys(FATAL_SIGNALS)) process.removeAllListeners(signal);
    });
    for (const [signal, number] of Object.entries(FATAL_SIGNALS)) {
      process.on(signal, () => {
        const meantForChild = this.lent && (signal === "SIGINT" || signal === "SIGQUIT");
        if (!meantForChild) process.exit(128 + number);
      });
    }
    process.on("SIGTSTP", this.suspend);
    // Node's own handler, which updates the size of the standard streams, may run after this one.
    process.on("SIGWINCH", () => setImmediate(() => this.resized()));
    this.device.output.on("error", hangUp);
    this.enter();
  }

  listen(listener: TerminalListener): void {
    this.listener = listener;
    this.deliver(this.early.splice(0));
  }

  useMouse(): void {
    this.mouse = true;
    this.write(MOUSE_ON);
  }

  size(): Size {
    return this.device.size();
  }

  /** The answer, if the terminal gives one, arrives as input. */
  askBackground(): void {
    this.write(ASK_BACKGROUND);
    this.answerDue = performance.now() + ANSWER_MS;
  }

  /** Leaves once no answer can be on its way, since the shell would take it for typing. */
  async close(): Promise<void> {
    while (performance.now() < this.answerDue) await new Promise((resolve) => setTimeout(resolve, 10));
    this.leave();
  }

  write(sequence: string): void {
    this.device.output.write(sequence);
  }

  paint(frame: readonly string[]): void {
    this.frame = frame;
    if (!this.stopReading) return;
    let changes = "";
    for (let row = 0; row < Math.max(frame.length, this.shown.length); row++) {
      if (frame[row] !== this.shown[row]) changes += `\x1b[${row + 1};1H\x1b[2K${frame[row] ?? ""}`;
    }
    this.shown = frame;
    if (changes !== "") this.write(BEGIN_FRAME + changes + END_FRAME);
  }

  /** Draws every line again, over whatever another process wrote. */
  redraw(): void {
    this.shown = [];
    this.paint(this.frame);
  }

  /** Stops the whole job, as the terminal's own ^z would, and returns when the shell continues it. */
  readonly suspend = (): void => {
    const wasActive = this.stopReading !== undefined;
    this.leave();
    process.off("SIGTSTP", this.suspend);
    process.kill(0, "SIGTSTP");
    process.on("SIGTSTP", this.suspend);
    if (wasActive) this.resume();
  };

  /** Gives the terminal to a child process for the time of `use`. */
  async lend<T>(use: (stdio: Device["stdio"]) => Promise<T>): Promise<T> {
    this.leave();
    this.lent = true;
    try {
      return await use(this.device.stdio);
    } finally {
      this.lent = false;
      this.resume();
    }
  }

  leave(): void {
    const stopReading = this.stopReading;
    if (!stopReading) return;
    this.stopReading = undefined;
    clearTimeout(this.silence);
    this.write((this.mouse ? MOUSE_OFF : "") + LEAVE);
    stopReading();
  }

  private enter(): void {
    this.stopReading = this.device.read((chunk) => this.received(chunk), hangUp);
    this.write(ENTER + (this.mouse ? MOUSE_ON : ""));
  }

  private resume(): void {
    this.enter();
    this.redraw();
    // A resize while another job had the terminal was signalled to that job only.
    process.kill(process.pid, "SIGWINCH");
  }

  private resized(): void {
    this.shown = [];
    this.listener?.onResize(this.size());
  }

  private received(chunk: string): void {
    clearTimeout(this.silence);
    const inputs = this.decoder.feed(chunk);
    const { patience } = this.decoder;
    if (patience !== undefined) this.silence = setTimeout(() => this.deliver(this.decoder.flush()), patience);
    this.deliver(inputs);
  }

  private deliver(inputs: readonly (Input | Report)[]): void {
    if (inputs.some(({ kind }) => kind === "background")) this.answerDue = 0;
    if (!this.listener) this.early = [...this.early, ...inputs];
    else if (inputs.length > 0) this.listener.onInput(inputs);
  }
}

function hangUp(): void {
  process.exit(128 + FATAL_SIGNALS.SIGHUP);
}
