/** The words that the command and the tree share. */
import { counted } from "../../shared/text/count.ts";
import type { Profile, TableName } from "./profile.ts";

export const TITLES: Readonly<Record<TableName, string>> = {
  lines: "my lines",
  inputs: "inputs",
  modules: "modules",
  options: "options",
  packages: "packages",
};

export const TABLE_NAMES = Object.keys(TITLES) as TableName[];

export const duration = (ms: number): string =>
  ms < 999.5 ? `${ms.toFixed(ms < 9.95 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(ms < 9995 ? 2 : 1)} s`;

export const percent = (ms: number, profile: Profile): string => `${Math.round((100 * ms) / profile.ms)}%`;

export const totals = ({ ms, derivations }: Profile): string =>
  `${duration(ms)}${derivations > 0 ? `, ${counted(derivations, "derivation")}` : ""}`;

export const failures = ({ failed }: Profile): string =>
  `${counted(failed.length, "part")} failed, and counted only until then: ${failed[0]}${failed.length > 1 ? ", …" : ""}`;

export const instanceCount = ({ nixpkgs }: Profile): number => nixpkgs.reduce((sum, { count }) => sum + count, 0);

export function instantiated(profile: Profile): string {
  const count = instanceCount(profile);
  return `instantiated ${count === 1 ? "once" : counted(count, "time")}`;
}
