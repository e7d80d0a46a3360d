// A failure in a screenful: my lines, and the options and packages between them.
import type { Location } from "../../../evaluator/base/sources.ts";
import { type NixError, StackOverflow } from "../../../evaluator/errors/error.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import type { Witness } from "../../target/witness/witness.ts";
import type { Lead, Leads } from "./leads.ts";
import { type FrameStep, isMine, roundOf, type Step, type Way } from "./way.ts";

export type Row =
  | { readonly kind: "line"; readonly at: Location }
  | { readonly kind: "option" | "package"; readonly names: readonly string[] }
  | { readonly kind: "note"; readonly text: string };

export interface Section {
  readonly title: string;
  readonly rows: readonly Row[];
}

/** Titles included. A chain of packages may take a few lines more. */
const MAX_ROWS = 18;
const MAX_LEADS = 6;
const MAX_RELATED = 4;
const MIN_WAY = 3;

const isSameLine = (a: Location, b: Location): boolean => a.file === b.file && a.line === b.line;
const shows = (rows: readonly Row[], at: Location): boolean =>
  rows.some((row) => row.kind === "line" && isSameLine(row.at, at));
const note = (text: string): Row => ({ kind: "note", text });

function leadRows(leads: readonly Lead[], most: number): Row[] {
  const distinct = leads.filter(({ at }, index) => leads.findIndex((lead) => isSameLine(lead.at, at)) === index);
  const rows = distinct
    .slice(0, most)
    .flatMap(({ at, option }): Row[] => [
      ...(option === undefined ? [] : [{ kind: "option", names: [readable(option)] } as const]),
      { kind: "line", at },
    ]);
  return distinct.length > most ? [...rows, note(`and ${counted(distinct.length - most, "more line")}`)] : rows;
}

/** Outermost first. Each line and name comes once, and an option gives way to its own parts. */
function stepRows(steps: readonly Step[], isShown: (step: FrameStep) => boolean): Row[] {
  const rows: Row[] = [];
  const seen = new Set<string>();
  for (const step of steps.toReversed()) {
    const key = step.kind === "frame" ? `${step.at.file.base}:${step.at.line}` : `${step.kind} ${step.name}`;
    if (seen.has(key) || (step.kind === "frame" && !isShown(step))) continue;
    seen.add(key);
    const last = rows.at(-1);
    if (step.kind === "frame") rows.push({ kind: "line", at: step.at });
    else if (step.kind === "note") rows.push(note(readable(step.name)));
    else if (last?.kind !== step.kind) rows.push({ kind: step.kind, names: [readable(step.name)] });
    else {
      const name = readable(step.name);
      const names = [...last.names.filter((outer) => !name.startsWith(`${outer}.`)), name];
      rows[rows.length - 1] = { kind: step.kind, names };
    }
  }
  return rows;
}

/** The outer options and packages go first, and then the middle of my lines. */
function cut(rows: readonly Row[], most: number): Row[] {
  let surplus = rows.length - most;
  const kept = rows.filter((row, index) => row.kind === "line" || index === rows.length - 1 || surplus-- <= 0);
  if (kept.length <= most) return kept;
  const [head, tail] = [Math.floor((most - 1) / 3), most - 1 - Math.floor((most - 1) / 3)];
  return [...kept.slice(0, head), note(counted(kept.length - most + 1, "more line")), ...kept.slice(-tail)];
}

/** A round that has no line of mine is shown by the library's, or failing those by `lib`'s. */
function loopRows(witness: Witness, steps: readonly Step[]): Row[] {
  const tests = [isMine, (step: FrameStep) => step.author !== "plumbing", () => true];
  const tries = tests.map((isShown) => stepRows(steps, isShown));
  const rows = cut(tries.find((each) => each.some(({ kind }) => kind === "line")) ?? [], MAX_ROWS - 2);
  const [first] = rows;
  if (first === undefined) return [];
  const start =
    first.kind === "line" ? witness.authors.placeOf(first.at) : first.kind === "note" ? first.text : first.names[0];
  return [...rows, note(`back to ${start}`)];
}

function loopOf(witness: Witness, error: NixError, way: Way): { sections: Section[]; before: readonly Step[] } {
  if (way.cycle > 0) {
    const rows = loopRows(witness, way.steps.slice(0, way.cycle));
    return { sections: [{ title: "The cycle", rows }], before: way.steps.slice(way.cycle) };
  }
  const isEndless = error instanceof StackOverflow || error.message.includes("max-call-depth exceeded");
  const { round, before = way.steps } = (isEndless && roundOf(way)) || {};
  return { sections: round ? [{ title: "The calls that repeat", rows: loopRows(witness, round) }] : [], before };
}

function nobodyOfMine({ authors }: Witness, { steps }: Way): Row[] {
  const frames = steps.filter((step) => step.kind === "frame");
  const innermost = frames.find(({ author }) => author !== "plumbing") ?? frames[0];
  return innermost ? [note(`no file of yours; it failed in ${authors.placeOf(innermost.at)}`)] : [];
}

/** Empty if the failure has no place at all. */
export function explain(witness: Witness, error: NixError, way: Way, leads: Leads): Section[] {
  const loop = loopOf(witness, error, way);
  const first: Section[] = [
    { title: "Asked for by", rows: leadRows(leads.asking, MAX_LEADS / 2) },
    { title: "Defined at", rows: leadRows(leads.defined, MAX_LEADS) },
    ...loop.sections,
  ].filter(({ rows }) => rows.length > 0);
  const shown = first.flatMap(({ rows }) => rows);
  // A typed expression that only leads into my files is known to whoever typed it.
  const hasFile = shown.length > 0 || way.steps.some((step) => isMine(step) && step.at.file.isFile);
  const isTelling = (step: FrameStep): boolean => step.at.file.isFile || !hasFile || step === way.steps[0];
  const onTheWay = stepRows(loop.before, (step) => isMine(step) && isTelling(step) && !shows(shown, step.at));
  const related = leadRows(
    leads.related.filter(({ at }) => !shows([...shown, ...onTheWay], at)),
    MAX_RELATED,
  );
  const last: Section[] = related.length > 0 ? [{ title: "Your settings that bear on it", rows: related }] : [];
  const isOwn = (row: Row): boolean => row.kind === "line" && witness.authors.of(row.at.file) === "me";
  const ending = [...shown, ...onTheWay].some(isOwn) || leads.related.length > 0 ? [] : nobodyOfMine(witness, way);
  const room = [...first, ...last].reduce((left, { rows }) => left - rows.length - 1, MAX_ROWS - 1 - ending.length);
  const rows = [...cut(onTheWay, Math.max(MIN_WAY, room)), ...ending];
  return [...first, ...(rows.length > 0 ? [{ title: "On the way", rows }] : []), ...last];
}
