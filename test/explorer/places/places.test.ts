import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterEach, beforeEach, expect, test } from "vitest";
import { openPlaces } from "../../../src/explorer/places/places.ts";
import { EMPTY_TRAIL, goBack, goForward, leave } from "../../../src/explorer/places/trail.ts";
import { attrStep, indexStep } from "../../../src/shared/selectors/selector.ts";

let folder = "";
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "places-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

const open = (path = "/a.nix", where = folder) => openPlaces({ target: { kind: "file", path }, cwd: "/" }, where);
const at = (name) => ({ steps: [attrStep(name)] });

test("bookmarks are kept for each target, and toggle", () => {
  const argument = { text: "x", bindings: [{ name: "x", text: "1" }] };
  const odd = { origin: argument, steps: [attrStep("\xff"), indexStep(2), { kind: "apply", argument }] };
  expect(open().toggleBookmark(odd)).toBe(true);
  expect(open().bookmarks()).toEqual([odd]);
  expect(open("/b.nix").bookmarks()).toEqual([]);
  expect(open().toggleBookmark(odd)).toBe(false);
  expect(open().bookmarks()).toEqual([]);
});

test("history is shared between targets and holds each text once", () => {
  for (const text of ["a", "b", " ", "a"]) open().remember(":", text);
  expect(open("/b.nix").history(":")).toEqual(["b", "a"]);
  expect(open().history("/")).toEqual([]);
});

test("the trail goes back and forward, and saving it keeps the bookmarks of another explorer", () => {
  const [first, second] = [open(), open()];
  const back = goBack(leave(first.trail(), at("a")), at("b"));
  expect(back.place).toEqual(at("a"));
  second.toggleBookmark(at("kept"));
  first.saveTrail(back.trail);
  expect(goForward(open().trail(), at("a")).place).toEqual(at("b"));
  expect(open().bookmarks()).toEqual([at("kept")]);
  expect(leave(back.trail, at("a")).forward).toEqual([]);
  expect(goBack(EMPTY_TRAIL, at("a"))).toBeUndefined();
});

test.each([
  ['{"version":2,"other":[]}', "newer version"],
  ['{"version":1,"prom', "not JSON"],
  ['{"version":1,"prompts":{":":[1]}}', "not in the format"],
  ["null", "not in the format"],
])("the file %s is reported once and kept", (content, reason) => {
  const file = join(folder, "history.json");
  writeFileSync(file, content);
  const places = open();
  places.remember(":", "a");
  places.remember(":", "b");
  expect(places.history(":")).toEqual(["a", "b"]);
  expect(places.takeProblem()).toContain(reason);
  expect(places.takeProblem()).toBeUndefined();
  expect(readFileSync(file, "utf8")).toBe(content);
});

test("a folder that cannot be made is reported, and bookmarks last for the run", () => {
  writeFileSync(join(folder, "file"), "");
  const places = open("/a.nix", join(folder, "file", "state"));
  places.toggleBookmark(at("a"));
  expect(places.bookmarks()).toEqual([at("a")]);
  expect(places.takeProblem()).toContain("ENOTDIR");
});

test("a lock left by a dead process is taken over", () => {
  writeFileSync(join(folder, "history.json.lock"), "");
  utimesSync(join(folder, "history.json.lock"), 1, 1);
  open().remember(":", "a");
  expect(open().history(":")).toEqual(["a"]);
  expect(readdirSync(folder)).toEqual(["history.json"]);
});

test("processes that save at once lose nothing", async () => {
  const contents = `import { openPlaces } from "./src/explorer/places/places.ts";
    const places = openPlaces({ target: { kind: "tour" } }, process.argv[2]);
    for (let n = 0; n < 40; n++) places.remember(":", process.pid + "-" + n);`;
  const outfile = join(folder, "writer.cjs");
  buildSync({ stdin: { contents, resolveDir: process.cwd() }, bundle: true, platform: "node", outfile });
  await Promise.all([1, 2, 3].map(() => once(spawn(process.execPath, [outfile, folder]), "exit")));
  expect(open().history(":")).toHaveLength(120);
});
