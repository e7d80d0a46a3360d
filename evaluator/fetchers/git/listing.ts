// The output of `git ls-files --stage -z`, in bytes. Git sorts it by path, so it is searched as it is: for nixpkgs,
// splitting it would cost more than all the look-ups of an evaluation.

interface Entry {
  readonly path: string;
  readonly isSubmodule: boolean;
  /** Where the next entry starts. */
  readonly end: number;
}

export class Listing {
  constructor(private readonly text: string) {}

  /** The entries whose paths start with `prefix`, in order. */
  *startingWith(prefix: string): Generator<Entry> {
    for (let start = this.firstAtOrAfter(prefix); start < this.text.length; ) {
      const entry = this.entryAt(start);
      if (!entry.path.startsWith(prefix)) return;
      yield entry;
      start = entry.end;
    }
  }

  private entryAt(start: number): Entry {
    const { text } = this;
    const last = text.indexOf("\0", start);
    return {
      path: text.slice(text.indexOf("\t", start) + 1, last),
      isSubmodule: text.startsWith("160000", start),
      end: last + 1,
    };
  }

  /** Both bounds always stand at the start of an entry. */
  private firstAtOrAfter(path: string): number {
    let [low, high] = [0, this.text.length];
    while (low < high) {
      const start = this.text.lastIndexOf("\0", ((low + high) >>> 1) - 1) + 1;
      const entry = this.entryAt(start);
      if (entry.path < path) low = entry.end;
      else high = start;
    }
    return low;
  }
}
