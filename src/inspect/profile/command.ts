/** `nixplore profile`. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { encode } from "../../../evaluator/base/bytes.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { CommandRequest } from "../../shared/protocol/command.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { takeEnd, textWidth, truncate } from "../../shared/text/width.ts";
import type { Scope } from "../../target/scope.ts";
import { type Entry, type Profile, Profiler, type TableName } from "./profile.ts";
import { duration, failures, instanceCount, instantiated, percent, TABLE_NAMES, TITLES, totals } from "./wording.ts";

export interface ProfileRequest extends CommandRequest {
  readonly attr: readonly Step[];
  readonly json: boolean;
  /** The file for a flame graph's stacks. */
  readonly folded: string | undefined;
  readonly colour: boolean;
  /** Of the terminal. Nothing is cut without one. */
  readonly columns: number | undefined;
}

/** With the heading, the line on nixpkgs and the next prompt, these fill 24 lines. */
const ROWS: Readonly<Record<TableName | "nixpkgs", number>> = {
  lines: 6,
  inputs: 3,
  modules: 3,
  options: 3,
  packages: 3,
  nixpkgs: 3,
};
const [TITLE_WIDTH, FIGURES_WIDTH] = [9, 12];
/** Less is noise. */
const LEAST_SHARE = 0.005;

function report(profile: Profile, { colour, columns = Infinity }: ProfileRequest): string {
  const paint = (code: number, text: string): string => (colour && text.trim() ? `\x1b[${code}m${text}\x1b[0m` : text);
  const room = Math.max(20, columns - TITLE_WIDTH - FIGURES_WIDTH - 2);
  const row = (title: string, figures: string, fullName: string, note = ""): string => {
    const escaped = escapeText(fullName);
    const name = textWidth(escaped) > room ? `…${takeEnd(escaped, room - 1)}` : escaped;
    const rest = room - textWidth(name) - 2;
    const said = note && rest > 8 ? `  ${paint(2, truncate(escapeText(note), Math.min(rest, 100)))}` : "";
    return `${paint(1, title.padEnd(TITLE_WIDTH))}${figures.padStart(FIGURES_WIDTH)}  ${name}${said}\n`;
  };
  const tables = TABLE_NAMES.flatMap((table) =>
    profile.tables[table]
      .filter(({ ms }, at) => at === 0 || (at < ROWS[table] && ms >= profile.ms * LEAST_SHARE))
      .map(({ name, ms }, at) => {
        const figures = `${duration(ms)} ${percent(ms, profile).padStart(4)}`;
        return row(at === 0 ? TITLES[table] : "", figures, name, profile.places.get(name)?.text);
      }),
  );
  const callers = profile.nixpkgs.slice(0, ROWS.nixpkgs);
  const more = profile.nixpkgs.length > callers.length ? `, from ${profile.nixpkgs.length} places` : "";
  const nixpkgs = [
    callers.length > 0 ? `${paint(1, "nixpkgs")} was ${instantiated(profile)}${more}\n` : "",
    ...callers.map(({ name, count, neededBy }) =>
      row("", `${count} ×`, name, neededBy ? `for ${neededBy}` : profile.places.get(name)?.text),
    ),
  ];
  const failed =
    profile.failed.length > 0 ? `${truncate(escapeText(failures(profile)), Math.min(columns, 400))}\n` : "";
  return [`Evaluated in ${totals(profile)}\n`, failed, ...tables, ...nixpkgs].join("");
}

function asJson(profile: Profile): string {
  const rounded = (ms: number): number => Math.round(ms * 1000) / 1000;
  const place = (name: string): object => {
    const { location, text } = profile.places.get(name) ?? {};
    return { file: location?.file, line: text === undefined ? undefined : location?.line, text };
  };
  const entry = ({ name, ms }: Entry): object => ({ name, ms: rounded(ms), ...place(name) });
  const tables = TABLE_NAMES.map((table) => [table, profile.tables[table].map(entry)]);
  const from = profile.nixpkgs.map((caller) => ({ ...caller, ...place(caller.name) }));
  const { ms, derivations, failed } = profile;
  const nixpkgs = { count: instanceCount(profile), from };
  return `${JSON.stringify({ ms: rounded(ms), derivations, failed, ...Object.fromEntries(tables), nixpkgs })}\n`;
}

/** Before the evaluation, so that a typing mistake does not waste it. What the file holds stays until there is better. */
function checkWritable(file: string): void {
  try {
    closeSync(openSync(file, "a"));
  } catch (error) {
    throw new NixError(encode(`cannot write the stacks to '${file}' (${(error as NodeJS.ErrnoException).code})`));
  }
}

export function printProfile(scope: Scope, request: ProfileRequest, print: (text: string) => void): number {
  const { attr, json, folded } = request;
  if (folded !== undefined) checkWritable(folded);
  const profiler = new Profiler(scope);
  profiler.run(() => {
    force(scope.opened.root);
    return { steps: [...scope.opened.start, ...attr] };
  });
  if (folded !== undefined) writeFileSync(folded, profiler.folded());
  print(json ? asJson(profiler.profile()) : report(profiler.profile(), request));
  return 0;
}
