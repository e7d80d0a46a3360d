// Tells when anything that an evaluation read has changed.
//
// It polls, and so uses none of the system's watchers, however many thousands of folders nixpkgs touches. Polling by
// name also sees saves by renaming, swapped symbolic links, `git checkout` and network file systems. To keep the cost
// flat, a tick looks at the most recently modified paths, which are the ones being edited, and at a share of the rest.
import { fileStamp, stampOf, statOf } from "../../runtime/stamp.ts";

const TICK_MS = 200;
/** A change is reported once it has stood this long, so that a half-written file is not read. */
const SETTLE_MS = 40;
const RECENT_PATHS = 50;
const OTHER_PATHS_PER_TICK = 300;
/** A hashed nixpkgs brings 80,000 paths at once, and keys must not wait for them. */
const ADDED_AT_ONCE = 1000;

interface Watched {
  readonly path: string;
  stamp: string;
  modified: number;
}

export class FileWatcher {
  private readonly known = new Set<string>();
  /** Most recently modified first. */
  private readonly watched: Watched[] = [];
  private readonly changed = new Set<Watched>();
  private turn = 0;
  private lastReport = Date.now();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onChange: (paths: string[]) => void) {
    this.schedule();
  }

  /** Adds files and folders, which need not exist. */
  add(paths: readonly string[], from = 0): void {
    for (const path of paths.slice(from, from + ADDED_AT_ONCE)) {
      if (this.known.has(path) || path.startsWith("/nix/store/")) continue;
      this.known.add(path);
      const stat = statOf(path);
      const entry = { path, stamp: stampOf(stat), modified: stat?.mtimeMs ?? 0 };
      this.watched.push(entry);
      // It may have been saved between being read and being added.
      if (stat && stat.ctimeMs > this.lastReport + 1 && stat.ctimeMs < Date.now() + 1) this.changed.add(entry);
    }
    if (from + ADDED_AT_ONCE < paths.length) setImmediate(() => this.add(paths, from + ADDED_AT_ONCE));
    else this.sort();
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private sort(): void {
    this.watched.sort((a, b) => b.modified - a.modified);
  }

  private schedule(): void {
    this.timer = setTimeout(() => this.tick(), this.changed.size > 0 ? SETTLE_MS : TICK_MS).unref();
  }

  private due(): Watched[] {
    if (this.turn < RECENT_PATHS || this.turn >= this.watched.length) this.turn = RECENT_PATHS;
    const others = this.watched.slice(this.turn, this.turn + OTHER_PATHS_PER_TICK);
    this.turn += OTHER_PATHS_PER_TICK;
    return [...this.watched.slice(0, RECENT_PATHS), ...others];
  }

  /** Whether any of `entries` changed since it was last looked at. */
  private look(entries: Iterable<Watched>): boolean {
    let found = false;
    for (const entry of entries) {
      const stamp = fileStamp(entry.path);
      if (stamp === entry.stamp) continue;
      entry.stamp = stamp;
      entry.modified = Date.now();
      this.changed.add(entry);
      found = true;
    }
    return found;
  }

  private tick(): void {
    // After one change everything is looked at, so that a checkout of many files causes one reload.
    const moved = this.look(this.changed.size > 0 ? this.watched : this.due());
    const settled = moved ? [] : [...this.changed].map(({ path }) => path);
    if (settled.length > 0) {
      this.changed.clear();
      this.lastReport = Date.now();
      this.sort();
    }
    this.schedule();
    if (settled.length > 0) this.onChange(settled);
  }
}
