// Unfolding many rows. They are asked about side by side, so a slow or endless one holds up none of the others.
import type { Question } from "../../shared/protocol/protocol.ts";
import { questionKey } from "../../shared/protocol/protocol.ts";
import { counted } from "../../shared/text/count.ts";
import { answerTo, isNarrowed, isSettled, listingQuestion } from "./known.ts";
import { childAt, listedCount, listingOf, setOpen } from "./outline.ts";
import type { Row } from "./row.ts";
import { type State, say, type Unfolding } from "./state.ts";

const MAX_DEPTH = 8;
const MAX_ROWS = 1000;
/** Below the first row. */
const MAX_CHILDREN = 200;
const AT_ONCE = 32;

type Pending = Unfolding["pending"][number];

export const beginUnfolding = (state: State, row: Row): State => ({
  ...state,
  unfolding: { pending: [{ row, isPlain: true }], depth: row.depth, count: 0, isCut: false },
});

function questionFor(state: State, { row, isPlain }: Pending): Question {
  if (isPlain) return listingQuestion(state, row);
  return { kind: "unfoldable", selector: row.selector, ...(isNarrowed(state, row) && { onlyMine: true }) };
}

export const unfoldingQuestions = (state: State): Question[] =>
  state.unfolding?.pending.slice(0, AT_ONCE).map((each) => questionFor(state, each)) ?? [];

function childrenToTry(state: State, row: Row, count: number): Pending[] {
  return Array.from({ length: count }, (_, index) => childAt(state, row, index)).flatMap((child) =>
    !child || (child.node && !child.given?.expandable) ? [] : [{ row: child, isPlain: child.node !== undefined }],
  );
}

/** Takes up every answer that has come. */
export function goOnUnfolding(state: State): State {
  if (!state.unfolding) return state;
  let { count, isCut } = state.unfolding;
  const { depth } = state.unfolding;
  const queue = [...state.unfolding.pending];
  const [waiting, opened]: [Pending[], Row[]] = [[], []];
  while (queue.length > 0 && waiting.length < AT_ONCE) {
    const [next] = queue.splice(0, 1);
    const { row, isPlain } = next;
    const question = questionFor(state, next);
    if (!isSettled(state, questionKey(question))) waiting.push(next);
    else if (!isPlain && answerTo(state, question) === true) queue.unshift({ row, isPlain: true });
    else if (isPlain) {
      const size = listedCount(listingOf(state, row));
      const fits = row.depth - depth < MAX_DEPTH && size <= MAX_CHILDREN && count + size <= MAX_ROWS;
      isCut ||= !fits && (row.depth > depth || size > MAX_ROWS);
      if (!fits && row.depth > depth) continue;
      count += size;
      opened.push(row);
      if (count <= MAX_ROWS) queue.push(...childrenToTry(state, row, size));
    }
  }
  const pending = [...waiting, ...queue];
  const next = opened.length > 0 ? setOpen(state, opened, true) : state;
  if (pending.length > 0) return { ...next, unfolding: { pending, depth, count, isCut } };
  const bounds = `${counted(MAX_ROWS, "row")}, ${MAX_DEPTH} levels and sets of ${MAX_CHILDREN}`;
  return { ...(isCut ? say(next, `unfolded up to ${bounds}`) : next), unfolding: undefined };
}
