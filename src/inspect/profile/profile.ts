/** Evaluates a value under the recorder, and sums the time up in tables of plain data. */
import type { Location as SourceLocation } from "../../../evaluator/base/sources.ts";
import type { Block, Location } from "../../shared/protocol/card.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { readable } from "../../shared/text/escape.ts";
import { quietly } from "../../target/quiet.ts";
import type { Scope } from "../../target/scope.ts";
import { editable, excerpt } from "../source/source.ts";
import { type Charge, Charges, isExpr } from "./charges.ts";
import { Context, Recorder, type Stack } from "./recorder.ts";
import { Roles } from "./roles.ts";
import { Work } from "./work.ts";

export interface Entry {
  readonly name: string;
  readonly ms: number;
  /** The same time, split further. */
  readonly parts: readonly Entry[];
}

export interface NixpkgsCaller {
  readonly name: string;
  readonly count: number;
  /** My line that first needed it, if the call is in another's file. */
  readonly neededBy?: string;
}

export interface Place {
  readonly location: Location | undefined;
  /** Only for a line. */
  readonly text?: string;
  readonly excerpt?: Block;
}

type Column = Exclude<keyof Charge, "flame" | "isNamed">;

/** What each table sums by, and what splits its entries. */
const TABLES = {
  lines: ["line", "package"],
  inputs: ["input", "file"],
  modules: ["module", "package"],
  options: ["option", "package"],
  packages: ["package", "derivation"],
} as const satisfies Record<string, readonly [Column, Column]>;

export type TableName = keyof typeof TABLES;

export interface Profile {
  readonly ms: number;
  readonly derivations: number;
  /** The selectors of the parts that could not be evaluated. */
  readonly failed: readonly string[];
  /** The costliest first. */
  readonly tables: Readonly<Record<TableName, readonly Entry[]>>;
  readonly nixpkgs: readonly NixpkgsCaller[];
  /** Of the entries that are lines or files, by name. */
  readonly places: ReadonlyMap<string, Place>;
}

type Sample = readonly [charge: Charge, ms: number];

/** The files in nixpkgs that only pass a call on. */
const DOORWAYS = ["/pkgs/top-level/", "/default.nix", "/flake.nix"];
const MAX_TEXT = 200;

function sumBy(samples: readonly Sample[], column: Column, split?: Column): Entry[] {
  const groups = new Map<string, Sample[]>();
  for (const sample of samples) {
    const name = sample[0][column];
    if (name !== undefined) (groups.get(name) ?? groups.set(name, []).get(name))?.push(sample);
  }
  const entries = [...groups].map(([name, group]): Entry => {
    const parts = split === undefined ? [] : sumBy(group, split);
    const ms = group.reduce((sum, [, each]) => sum + each, 0);
    return { name, ms, parts: parts.length === 1 && parts[0].name === name ? [] : parts };
  });
  return entries.sort((left, right) => right.ms - left.ms);
}

export class Profiler {
  private readonly roles: Roles;
  private readonly recorder: Recorder;
  private work: Work | undefined;
  private charges: Charges | undefined;

  /** Nothing may have been evaluated in `scope`. */
  constructor(private readonly scope: Scope) {
    this.roles = new Roles(scope.opened);
    this.recorder = new Recorder(this.roles, scope.evaluator.observer);
    scope.evaluator.observer = this.recorder;
  }

  /** Throws what the evaluation throws. */
  run(find: () => Selector): void {
    this.recorder.record(() => {
      this.work = new Work(this.scope, find());
      this.work.run();
    });
  }

  profile(): Profile {
    const { recorder } = this;
    const samples = this.samples();
    const entries = Object.entries(TABLES).map(([name, [column, split]]) => [name, sumBy(samples, column, split)]);
    const tables = Object.fromEntries(entries) as Profile["tables"];
    const nixpkgs = this.nixpkgsCallers();
    const lines = new Set([...tables.lines, ...nixpkgs].map(({ name }) => name));
    const places = new Map([...this.charged().places].map(([name, at]) => [name, this.place(at, lines.has(name))]));
    const failed = [...(this.work?.failed ?? [])];
    return { ms: recorder.elapsedMs, derivations: recorder.derivations, failed, tables, nixpkgs, places };
  }

  /** One line for each stack: its frames from the outermost, joined by semicolons, a space, and microseconds. */
  folded(): string {
    const times = new Map<string, number>();
    for (const [{ flame, file, input }, ms] of this.samples()) {
      const labels = flame?.isMine && flame.label.startsWith(`${file}:`) ? [] : [file ?? input];
      for (let at = flame; at !== undefined; at = at.outer) if (at.label !== labels.at(-1)) labels.push(at.label);
      const stack = labels
        .map((label) => label.replace(/[;\n\r]/g, " "))
        .reverse()
        .join(";");
      times.set(stack, (times.get(stack) ?? 0) + ms);
    }
    return [...times].map(([stack, ms]) => `${stack} ${Math.ceil(ms * 1000)}\n`).join("");
  }

  private charged(): Charges {
    const { scope, recorder } = this;
    this.charges ??= quietly(scope.evaluator, () => {
      const hasOptions = recorder.stacks.some(({ frame }) => frame instanceof Context);
      const charges = new Charges(scope, this.roles, this.work?.enablers() ?? new Map(), hasOptions);
      for (const stack of recorder.stacks) {
        scope.evaluator.tick();
        charges.add(stack);
      }
      return charges;
    });
    return this.charges;
  }

  private samples(): Sample[] {
    const samples: Sample[] = [];
    for (const [{ ms }, charge] of this.charged().byStack) if (ms > 0) samples.push([charge, ms]);
    return samples;
  }

  private nixpkgsCallers(): NixpkgsCaller[] {
    const charges = this.charged();
    const callers = new Map<string, NixpkgsCaller>();
    for (const call of this.recorder.nixpkgsCalls) {
      const name = this.callerOf(call);
      const { line } = charges.byStack.get(call) as Charge;
      const { count = 0, neededBy = line === name ? undefined : line } = callers.get(name) ?? {};
      callers.set(name, { name, count: count + 1, neededBy });
    }
    return [...callers.values()].sort((left, right) => right.count - left.count);
  }

  private callerOf(call: Stack): string {
    for (let stack: Stack | null = call; stack !== null; stack = stack.outer) {
      const { frame } = stack;
      if (isExpr(frame) && !DOORWAYS.some((start) => this.roles.isInNixpkgs(frame.unit, start)))
        return this.charged().lineOf(frame);
    }
    return "the target itself";
  }

  private place(at: SourceLocation, isLine: boolean): Place {
    const location = editable(this.scope, at);
    if (!isLine) return { location };
    const text = readable(at.file.line(at.line).trim().slice(0, MAX_TEXT));
    return { location, text, excerpt: excerpt(this.scope, at, 3, 6) };
  }
}
