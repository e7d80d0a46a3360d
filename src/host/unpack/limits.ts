// How large a source may be. nixpkgs is a download of 50 MB, and unpacks to 90,000 members and 160 MB.
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import type { Environment } from "../settings/nix-conf.ts";

export interface Limits {
  /** Of a download, and again of what it unpacks to. */
  readonly bytes: number;
  readonly members: number;
}

const positive = (text: string | undefined): number | undefined => (Number(text) > 0 ? Number(text) : undefined);

export const limitsOf = (env: Environment): Limits => ({
  bytes: (positive(env.NIXPLORE_MAX_SOURCE_MB) ?? 2000) * 1e6,
  members: positive(env.NIXPLORE_MAX_SOURCE_FILES) ?? 500_000,
});

export function checkBytes(bytes: number, limits: Limits): void {
  if (bytes <= limits.bytes) return;
  throw new FetchError(`it is too large: the limit is ${limits.bytes / 1e6} MB (NIXPLORE_MAX_SOURCE_MB raises it)`);
}

export function checkMembers(members: number, limits: Limits): void {
  if (members <= limits.members) return;
  throw new FetchError(`it has too many members: the limit is ${limits.members} (NIXPLORE_MAX_SOURCE_FILES raises it)`);
}
