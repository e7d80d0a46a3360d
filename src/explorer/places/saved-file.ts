// One JSON file of saved state, shared between explorers. Every change reads the file afresh under a lock and
// replaces it by renaming, so no reader sees half a file and no writer loses another's change. A file that we cannot
// understand is never written: changes then last for this run only.
import { mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

const VERSION = 1;
/** A lock is held for a few milliseconds. One this old was left by a process that died. */
const STALE_LOCK_MS = 2000;
const RETRY_MS = 3;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

function withLock(lock: string, action: () => void): void {
  for (;;) {
    try {
      writeFileSync(lock, "", { flag: "wx" });
      break;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
      const held = statSync(lock, { throwIfNoEntry: false });
      if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS) rmSync(lock, { force: true });
      else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
  try {
    action();
  } finally {
    rmSync(lock, { force: true });
  }
}

export class SavedFile<Content extends object> {
  private inMemoryOnly = false;

  constructor(
    private readonly file: string,
    private content: Content,
    private readonly isValid: (data: Record<string, unknown>) => boolean,
    private readonly report: (problem: string) => void,
  ) {}

  read(): Content {
    if (this.inMemoryOnly) return this.content;
    try {
      const data = JSON.parse(readFileSync(this.file, "utf8"));
      if (data?.version > VERSION) this.giveUp("comes from a newer version of nixplore");
      else if (data?.version !== VERSION || !this.isValid(data))
        this.giveUp("is not in the format that nixplore saves");
      else this.content = data;
    } catch (error) {
      if (codeOf(error) !== "ENOENT") this.giveUp(`cannot be read (${codeOf(error) ?? "it is not JSON"})`);
    }
    return this.content;
  }

  update(change: (content: Content) => Content): void {
    let changed = false;
    const apply = (): void => {
      this.content = change(this.read());
      changed = true;
      if (!this.inMemoryOnly) this.write();
    };
    try {
      if (!this.inMemoryOnly) {
        mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
        withLock(`${this.file}.lock`, apply);
      }
    } catch (error) {
      this.read();
      if (!this.inMemoryOnly) this.giveUp(`cannot be written (${codeOf(error)})`);
    }
    if (!changed) apply();
  }

  private write(): void {
    // Follows a symbolic link, as dotfile managers make them, instead of replacing it.
    const file = statSync(this.file, { throwIfNoEntry: false }) ? realpathSync(this.file) : this.file;
    const draft = `${file}.${process.pid}.tmp`;
    const text = `${JSON.stringify({ version: VERSION, ...this.content })}\n`;
    try {
      writeFileSync(draft, text, { mode: 0o600, flush: true });
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  private giveUp(reason: string): void {
    this.inMemoryOnly = true;
    this.report(`${this.file} ${reason}; it is kept as it is, and changes last for this run only`);
  }
}
