// What is known of a flake's input without fetching it: what the lock file says, or what resolving it has found.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { asNixErrors } from "../../../evaluator/errors/fetching.ts";
import { narHashOf, numberOf, revOf } from "../../../evaluator/fetchers/attributes.ts";
import { relativePathOf } from "../../../evaluator/fetchers/input.ts";
import { describeFlakeRef } from "../../../evaluator/fetchers/reference.ts";
import type { InputEdge } from "../../../evaluator/flakes/call-flake.ts";
import type { FlakeSource } from "../../../evaluator/flakes/flake-source.ts";
import type { FlakeNode } from "../../../evaluator/flakes/resolve-inputs.ts";
import { counted } from "../../shared/text/count.ts";

export interface SourceFacts {
  /** As flake.nix names it. */
  readonly url?: string;
  /** With `-dirty` after it for a work tree with changes. */
  readonly revision?: string;
  /** Seconds since 1970. */
  readonly lastModified?: number;
  readonly narHash?: string;
  readonly isLocked: boolean;
}

const DAY = 86_400;
const UNITS = [
  ["year", 365 * DAY, 2],
  ["month", 30.4 * DAY, 2],
  ["day", DAY, 1],
  ["hour", 3600, 1],
] as const;

export function ageOf(lastModified: number, now = Date.now() / 1000): string {
  const seconds = now - lastModified;
  const unit = UNITS.find(([, length, least]) => seconds >= length * least);
  return unit === undefined ? "under an hour old" : `${counted(Math.floor(seconds / unit[1]), unit[0])} old`;
}

export function factsOfSource({ input, facts }: FlakeSource): SourceFacts {
  const url = describeFlakeRef({ input, dir: "" });
  const found = attempt(() =>
    asNixErrors(() => {
      const { rev, dirtyRev, lastModified } = facts();
      return { revision: rev ?? (dirtyRev && `${dirtyRev}-dirty`), lastModified: lastModified?.() || undefined };
    }),
  );
  return { url, isLocked: false, ...(found instanceof NixError ? {} : found) };
}

/** A flake that the lock file lacks was fetched to read its inputs. A plain source was not. */
export function factsOfInput({ origin, isFlake }: FlakeNode): SourceFacts {
  if (typeof origin === "function") return isFlake ? factsOfSource(origin()) : { isLocked: false };
  const { input } = origin.locked;
  return {
    url: describeFlakeRef(origin.original),
    revision: revOf(input),
    // What lies in the store is dated to the first second of 1970.
    lastModified: (numberOf(input, "lastModified") ?? 0) > 1 ? numberOf(input, "lastModified") : undefined,
    narHash: relativePathOf(input) === undefined ? narHashOf(input) : undefined,
    isLocked: true,
  };
}

/** `1a2b3c4 · 12 days old · github:nixos/nixpkgs` */
export function inputSummary({ node, follows }: InputEdge): string {
  if (follows !== undefined) return `follows ${follows.join("/") || "this flake"}`;
  const { url, revision, lastModified, isLocked } = factsOfInput(node);
  const short = revision?.replace(/^(.{7})\w*/, "$1");
  return [short, lastModified && ageOf(lastModified), !isLocked && "not locked", url].filter(Boolean).join(" · ");
}
