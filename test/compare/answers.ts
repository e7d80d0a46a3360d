// What both sides are asked, and how their answers are judged. All text here is bytes.

/** A value as text, or the first line of an error. */
export type Answer = { readonly value: string } | { readonly error: string };

/** Expressions that each give a string, in a scope that the set `scope` provides. */
export interface Questions {
  readonly scope: string;
  readonly expressions: readonly string[];
}

/** Both sides see the same environment, and neither sees the user's. */
export const environment = () => ({ PATH: process.env.PATH, HOME: "/no-home", NO_COLOR: "1" });

export const show = (answer: Answer): string => ("value" in answer ? answer.value : `error: ${answer.error}`);

/** The first line of the last message in Nix's error output. */
export const headline = (text: string): string =>
  (text.split(/^\s*error:/m).at(-1) as string)
    .trim()
    .split(/[\n\r]/)[0]
    .trim();

const SHOWN = 15;
const CONTEXT = 80;

/** Counts one comparison, and prints its first differences. */
export class Tally {
  private readonly counts = new Map<string, number>();
  differences = 0;

  constructor(private readonly title: string) {}

  count(outcome: string): void {
    this.counts.set(outcome, (this.counts.get(outcome) ?? 0) + 1);
  }

  differ(subject: string, ours: string, theirs: string): void {
    if (this.differences++ >= SHOWN) return;
    let same = 0;
    while (same < ours.length && ours[same] === theirs[same]) same++;
    const near = (text: string) => text.slice(Math.max(0, same - CONTEXT), same + 2 * CONTEXT);
    process.stdout.write(`${subject}\n  nixplore: ${near(ours)}\n  Nix:      ${near(theirs)}\n`, "latin1");
  }

  /** Two failures agree, whatever their words. */
  compare(subject: string, ours: Answer, theirs: Answer): void {
    if ("error" in ours && "error" in theirs) this.count("fail in both");
    else if (show(ours) === show(theirs)) this.count("the same");
    else this.differ(subject, show(ours), show(theirs));
  }

  toString(): string {
    const counts = [...this.counts].sort(([, a], [, b]) => b - a).map(([outcome, count]) => `${count} ${outcome}`);
    const total = [...this.counts.values()].reduce((sum, count) => sum + count, this.differences);
    return `${total} ${this.title}: ${[...counts, `${this.differences} different`].join(", ")}`;
  }
}

export function batches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
