// The words for chains and causes, which the command and the explorer share.

import { counted } from "../../shared/text/count.ts";
import { type Line, type Span, span } from "../../shared/text/styled.ts";
import { type Cause, offSwitchOf, withCauses } from "../causes/cause.ts";
import type { Origin } from "../modules/origins.ts";
import type { Reach } from "./chains.ts";
import type { Dependency } from "./graph.ts";
import type { Needs } from "./needs.ts";
import type { Link } from "./reasons.ts";

export const CAVEAT =
  "Nothing was built: this is what the build needs. Which of it stays at run time, only a build can tell.";

const MAX_USERS = 3;

export const GAP = span("  ");

export const branch = (depth: number, line: Line): Line => [span(`${"   ".repeat(depth)}└─ `, "dim"), ...line];

export function reachText({ whole, graph }: Needs, reach: Reach): string {
  const root = whole === undefined ? graph.root.name : `the ${whole.kind === "home-manager" ? "home" : "system"}`;
  if (reach === "direct") return `${root} refers to it directly`;
  return `needed through ${reach === "linked" ? "other packages" : "a build's tools or sources"}`;
}

export const placeSpan = ({ text, isMine }: Origin): Span => span(text, isMine ? "accent" : "dim");

export function placeOf({ origin, item }: Cause): Line {
  return [placeSpan(origin), ...(item ? [span(", named at ", "dim"), placeSpan(item)] : [])];
}

export function claimOf({ kind, name, value, origin }: Cause): Line {
  if (kind === "import") return [span("because you import "), span(name, "path")];
  const setting = span(name, "name");
  if (value !== undefined)
    return [span("because "), setting, span(` = ${value}${kind === "default" ? " by default" : ""}`)];
  if (kind === "default") return [span("through the default of "), setting];
  return [span(origin.isMine ? "because you set " : "through "), setting];
}

export const causeLines = (causes: readonly Cause[], depth = 0): Line[] =>
  causes.flatMap((cause) => [
    branch(depth, [...claimOf(cause), GAP, ...placeOf(cause)]),
    ...causeLines(cause.causes, depth + 1),
  ]);

/** For an option that no setting of mine leads to: that it is a default, and what turns it off. */
export function verdictOf(cause: Cause): Line[] {
  const all = withCauses(cause);
  if (all.some(({ origin, kind }) => origin.isMine && kind !== "import")) return [];
  const off = offSwitchOf(cause);
  const remedy = off === undefined ? [] : [[span(off, "code"), span(" turns it off.")]];
  if (all.some(({ origin }) => origin.isMine)) return remedy;
  const isSure = all.every(({ isTraced, kind }) => isTraced || kind === "default");
  return [
    [span(isSure ? "It is a default: no line of yours asks for it." : "No line of yours is known to ask for it.")],
    ...remedy,
  ];
}

export function howOf({ how, origin }: Link): Line {
  return [span(how && `in its ${how}`, "dim"), ...(origin ? [span("  "), placeSpan(origin)] : [])];
}

/** Those that need it, the nearest to the root first. */
export function usersOf({ chains }: Needs, { neededBy }: Dependency): Dependency[] {
  const isLasting = (user: Dependency): number => Number(chains.reachOf(user) !== "build");
  return neededBy.toSorted((left, right) => isLasting(right) - isLasting(left));
}

export function othersText(others: readonly Dependency[]): string {
  const names = [...new Set(others.map(({ name }) => name))].slice(0, MAX_USERS);
  const left = others.length - names.length;
  return `Also needed by ${names.join(", ")}${left > 0 ? ` and ${counted(left, "other")}` : ""}.`;
}
