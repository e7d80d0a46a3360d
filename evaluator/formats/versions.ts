// Package names and versions, as Nix takes them apart and orders them.

const COMPONENT = /[0-9]+|[^0-9.-]+/g;
const INT32_MAX = 2 ** 31 - 1;

/** Runs of digits, and runs of anything else between them; dots and dashes only separate. */
export function splitVersion(version: string): string[] {
  return version.match(COMPONENT) ?? [];
}

/** A component's number, or -1 for a word. Nix reads it into a C int, so longer numbers count as words. */
function numberOf(component: string): number {
  const first = component.charCodeAt(0);
  if (!(first >= 0x30 && first <= 0x39)) return -1;
  const value = Number(component);
  return value <= INT32_MAX ? value : -1;
}

/** "pre" comes first, then words (the missing component among them), then numbers. */
function compareComponents(left: string, right: string): number {
  if (left === right) return 0;
  if (left === "pre") return -1;
  if (right === "pre") return 1;
  const leftNumber = numberOf(left);
  const rightNumber = numberOf(right);
  if (leftNumber < 0 && rightNumber < 0) return left < right ? -1 : 1;
  if (leftNumber === rightNumber) return 0;
  return leftNumber < rightNumber ? -1 : 1;
}

/** -1, 0 or 1, as `left` is older than, the same as or newer than `right`. */
export function compareVersions(left: string, right: string): number {
  const lefts = splitVersion(left);
  const rights = splitVersion(right);
  for (let i = 0; i < lefts.length || i < rights.length; i++) {
    const order = compareComponents(i < lefts.length ? lefts[i] : "", i < rights.length ? rights[i] : "");
    if (order !== 0) return order;
  }
  return 0;
}

/** Splits at the first dash that something other than a letter follows. */
export function parseDrvName(full: string): { name: string; version: string } {
  const dash = full.search(/-[^A-Za-z]/);
  return dash < 0 ? { name: full, version: "" } : { name: full.slice(0, dash), version: full.slice(dash + 1) };
}
