// The paths in git's index, searched where they lie: nixpkgs has too many to build a table of them first.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { IndexEntries } from "./index-file.ts";

export class TrackedFiles {
  constructor(private readonly index: IndexEntries) {}

  all(): Bytes[] {
    return this.index.files.map((start) => this.pathAt(start));
  }

  /** Those that git does not look for on disk. */
  skipped(): Bytes[] {
    return this.index.skipped.map((start) => this.pathAt(start));
  }

  has(path: Bytes): boolean {
    return this.someStartingWith(`${path}\0`, () => true);
  }

  someBelow(folder: Bytes, test: (path: Bytes) => boolean): boolean {
    return this.someStartingWith(`${folder}/`, test);
  }

  isGitlink(path: Bytes): boolean {
    return this.index.gitlinks.some((start) => this.pathAt(start) === path);
  }

  private someStartingWith(prefix: Bytes, test: (path: Bytes) => boolean): boolean {
    const { files } = this.index;
    let low = 0;
    for (let high = files.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.compare(files[middle], prefix) < 0) low = middle + 1;
      else high = middle;
    }
    for (; low < files.length && this.compare(files[low], prefix) === 0; low++) {
      if (test(this.pathAt(files[low]))) return true;
    }
    return false;
  }

  /** Zero if the prefix stands there. A path's closing NUL sorts it before all that it is a prefix of. */
  private compare(start: number, prefix: Bytes): number {
    const { data } = this.index;
    for (let at = 0; at < prefix.length; at++) {
      const difference = data[start + at] - prefix.charCodeAt(at);
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private pathAt(start: number): Bytes {
    const { data } = this.index;
    return data.toString("latin1", start, data.indexOf(0, start));
  }
}
