// version-1/ holds files just as the first release wrote them.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openPlaces } from "../../../src/explorer/places/places.ts";
import { showSelector } from "../../../src/shared/selectors/format.ts";
import { scratch } from "../../support/cli.ts";
import { start } from "../start.ts";

const TARGET = '{ a."é b" = [ 1 { c = 2; } ]; f = n: { r = n; }; }';

function released() {
  const state = scratch();
  cpSync(join(import.meta.dirname, "version-1"), join(state, "nixplore"), { recursive: true });
  return state;
}

test("bookmarks, the trail and history open whole, and survive a change", () => {
  const folder = join(released(), "nixplore");
  const open = () => openPlaces({ target: { kind: "expr", text: TARGET }, cwd: "/" }, folder);
  open().remember("filter", "new");
  open().saveTrail(open().trail());
  const places = open();
  expect(places.bookmarks().map(showSelector)).toEqual(['a."é b".[1].c', "(f (k + 1)).r", "{ x = k; }.x"]);
  expect(places.trail()).toMatchObject({ back: { length: 6 }, forward: { length: 1 } });
  expect(["expression", "argument", "filter", "search"].map((name) => places.history(name))).toEqual([
    ['a."é b".[1].c', "k = 3", "{ x = k; }", "f"],
    ["k + 1"],
    ["a", "new"],
    ["c"],
  ]);
  expect(places.takeProblem()).toBeUndefined();
  expect(JSON.parse(readFileSync(join(folder, "history.json"), "utf8")).version).toBe(1);
});

test("the bookmarks lead to their values", async () => {
  const pty = start(["-E", TARGET], { env: { XDG_STATE_HOME: released() } });
  await pty.type("'").shows(/\.c +2.*\n.*\.r +4.*\n.*\.x +3/);
  await pty.type("j\r").shows(/▌.* r +4/);
  expect(pty.selector).toBe("(f (k + 1)).r");
});
