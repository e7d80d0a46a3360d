// Assignments as typed values. The last one of a name wins, and one that Nix could not read is passed over.
import type { Assignment } from "../../../evaluator/host/settings.ts";

const OLD_NAMES = new Map([["download-attempts", "filetransfer-retry-attempts"]]);
const UNITS = ["", "K", "M", "G", "T"];

const currentName = (name: string): string => OLD_NAMES.get(name) ?? name;
export const baseNameOf = (name: string): string => currentName(name.replace(/^extra-/, ""));

export class SettingValues {
  /** The names that were asked for, which are the ones that nixplore honours. */
  readonly asked = new Set<string>();
  readonly problems: string[] = [];

  constructor(private readonly assignments: readonly Assignment[]) {}

  text(name: string): string | undefined {
    return this.parsed(name, (text) => text);
  }

  flag(name: string): boolean | undefined {
    return this.parsed(name, (text) => (/^(true|yes|1|false|no|0)$/.test(text) ? /^[ty1]/.test(text) : undefined));
  }

  count(name: string): number | undefined {
    return this.parsed(name, (text) => {
      const [, digits, unit] = /^(\d+)([KMGT]?)$/.exec(text.toUpperCase()) ?? [];
      return digits === undefined ? undefined : Number(digits) * 1024 ** UNITS.indexOf(unit);
    });
  }

  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.parsed(name, (text) => choices.find((choice) => choice === text));
  }

  words(name: string): string[] {
    this.asked.add(name);
    let words: string[] = [];
    for (const [assigned, text] of this.assignments) {
      if (assigned === name) words = [];
      if (assigned === name || assigned === `extra-${name}`) words.push(...text.split(/\s+/).filter(Boolean));
    }
    return words;
  }

  private parsed<T>(name: string, parse: (text: string) => T | undefined): T | undefined {
    this.asked.add(name);
    for (const [assigned, text] of this.assignments.toReversed()) {
      if (currentName(assigned) !== name) continue;
      const value = parse(text);
      if (value !== undefined) return value;
      this.problems.push(`setting '${assigned}' has invalid value '${text}'; ignoring it`);
    }
    return undefined;
  }
}
