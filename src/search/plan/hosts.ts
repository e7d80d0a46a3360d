// Which crawler works in which module system. Opening one takes seconds and much memory, so a crawler stays in its
// own until that is done, and joins another's only where there is work enough to pay for that.
import type { Folder } from "../index/entries.ts";

/** How many children must wait in a module system for each crawler that is in it, before one more joins. */
const WORTH_JOINING = 4000;

export class Hosts<Crawler> {
  private readonly homes = new Map<Crawler, Folder>();

  constructor(private readonly queuedIn: (host: Folder) => number) {}

  /** Whether the crawler should take work in `host`, which then becomes its own. */
  admit(crawler: Crawler, host: Folder | undefined, isJobStarted: boolean): boolean {
    const home = this.homes.get(crawler);
    if (host === undefined || host === home) return true;
    if (home !== undefined && (isJobStarted || this.queuedIn(home) > 0)) return false;
    const inside = [...this.homes.values()].filter((each) => each === host).length;
    if (this.queuedIn(host) < WORTH_JOINING * inside) return false;
    this.homes.set(crawler, host);
    return true;
  }

  isHome(crawler: Crawler, host: Folder | undefined): boolean {
    return host !== undefined && host === this.homes.get(crawler);
  }

  leave(crawler: Crawler): void {
    this.homes.delete(crawler);
  }
}
