// Which of the explorer's questions are answered from memory, and for how long such an answer is believed.
import type { Answer, Kind, Question } from "../../shared/protocol/protocol.ts";
import type { Memory } from "../memory/memory.ts";

/** What is drawn, and the way to it. Whatever is copied or printed is always evaluated. */
const REMEMBERED: ReadonlySet<Kind> = new Set(["open", "nearest", "children", "preview", "marks", "itemNames", "card"]);
/** What answers rest on is checked again at a question this long after the last check… */
const TRUSTED_MS = 1000;
/** …or later, if checks would otherwise take more than one part in this many of the time. */
const CHECK_SHARE = 20;

const inOrder = (_: string, value: unknown): unknown =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** A frame belongs to the evaluation that it was seen in, and the paths in a typed expression start from `cwd`. */
function keyOf(question: Question, cwd: string): string | undefined {
  if (!REMEMBERED.has(question.kind)) return undefined;
  const text = JSON.stringify(question, inOrder);
  if (text.includes('"frame":')) return undefined;
  return text.includes('"text":') ? JSON.stringify({ ...question, cwd }, inOrder) : text;
}

/** What is shown and yet changes with no reading: the age of a flake's input, and whether memory runs out. */
const FLEETING = /(hour|day|month|year)s? old\b|out of memory/;

const isLasting = ({ kind }: Question, answer: Answer): boolean =>
  (kind !== "preview" && kind !== "card") || !FLEETING.test(JSON.stringify(answer));

export class Recollection {
  private readonly recalled = new Set<string>();
  private trustedUntil = 0;
  private doubtedAt: number | undefined;
  private isOutdated = false;

  /** `onOutdated` is called, once, if an answer that was given out turns out to hold no longer. */
  constructor(
    private readonly memory: Memory,
    private readonly onOutdated: () => void,
  ) {}

  /** `onStale` gets an old answer that may be wrong. */
  recall<K extends Kind>(
    question: Question<K>,
    mayDownload: boolean,
    onStale?: (answer: Answer) => void,
  ): { answer: Answer<K> } | undefined {
    this.checkAgainIfDue();
    const key = keyOf(question as Question, this.memory.spec.cwd);
    const found = key === undefined ? undefined : this.memory.recall<Answer<K>>(key, mayDownload, onStale);
    if (key !== undefined && found) this.recalled.add(key);
    return found;
  }

  evaluate(question: Question, compute: () => Answer): Answer {
    const key = keyOf(question, this.memory.spec.cwd);
    return key === undefined ? compute() : this.memory.keep(key, compute, (answer) => isLasting(question, answer));
  }

  /** Evaluates what had said the recalled traces and warnings, for those who want more of them than their text. */
  catchUp(compute: (question: Question) => void): void {
    const { ledger, toldUpTo } = this.memory.past;
    const others = [...ledger.answers].filter(([, { upTo }]) => upTo <= toldUpTo).sort((a, b) => a[1].upTo - b[1].upTo);
    for (const key of new Set([...this.recalled, ...others.map(([key]) => key)])) {
      if (!this.memory.isAhead) return;
      compute(JSON.parse(key));
    }
  }

  /**
   * An evaluation is one view of the files, however long it stays open. Remembered rows and an evaluation that starts
   * after an edit would be two, so an edit that is noticed here leads to a reload.
   */
  private checkAgainIfDue(): void {
    const { past } = this.memory;
    const now = performance.now();
    if (past.toldUpTo === 0) this.trustedUntil = now + TRUSTED_MS;
    if (now < this.trustedUntil || this.isOutdated) return;
    if (this.doubtedAt === undefined) past.doubt();
    this.doubtedAt ??= now;
    this.isOutdated = past.confirm(past.toldUpTo, false) === "changed";
    const end = performance.now();
    this.trustedUntil = end + Math.max(TRUSTED_MS, CHECK_SHARE * (end - this.doubtedAt));
    this.doubtedAt = undefined;
    if (this.isOutdated) this.onOutdated();
  }
}
