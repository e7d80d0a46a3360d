import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { Database } from "../../../src/host/files/sqlite.ts";

const folder = mkdtempSync(join(tmpdir(), "nixplore-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Small pages make deep trees and long chains. The process dies with a change in its log, and another unfinished. */
const SCRIPT = `
import os, sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None)
db.executescript("pragma page_size=512; pragma synchronous=off; create table T (a integer, b text, c text, primary key (a, b))"); db.execute("begin")
for i in range(2000): db.execute("insert into T values (?, ?, ?)", (i % 50 * 10**9, str(i) + "k" * (i % 7 * 60), "v" * i))
db.execute("commit"); db.executescript("pragma journal_mode=wal; pragma cache_size=1; update T set c = 'new' where b = '0'")
db.execute("begin"); db.execute("update T set c = 'unfinished'")
os._exit(0)`;

describe.skipIf(spawnSync("python3", ["-c", "import sqlite3"]).status !== 0)(
  "SQLite (skipped without Python's)",
  () => {
    const file = join(folder, "a.sqlite");
    const rows = (path: string, ...start) =>
      Database.read(path, (database) => database.entries("T", start).map(([, , id]) => database.row("T", id)));

    test("rows are found by the start of their key, through the log", () => {
      execFileSync("python3", ["-c", SCRIPT, file]);
      const numbers = Array.from({ length: 40 }, (_, index) => index * 50 + 49);
      const expected = numbers.map((i) => [49e9, `${i}${"k".repeat((i % 7) * 60)}`, "v".repeat(i)]);
      expect(rows(file, 49e9)).toEqual(expected.sort((left, right) => (left[1] < right[1] ? -1 : 1)));
      expect([rows(file, 0, "0"), rows(file, 1), rows(join(folder, "none"), 0)]).toEqual([
        [[0, "0", "new"]],
        [],
        undefined,
      ]);
    });

    test("a damaged file gives rows or nothing", () => {
      const [copy, small] = [join(folder, "damaged"), join(folder, "small")];
      execFileSync("python3", ["-c", SCRIPT.replace("2000", "60"), small]);
      const whole = readFileSync(small);
      let refused = 0;
      const property = fc.property(
        fc.array(fc.tuple(fc.nat(whole.length / 512 - 1), fc.nat(15), fc.nat(255))),
        (edits) => {
          const bytes = Buffer.from(whole);
          for (const [page, at, value] of edits) bytes[page * 512 + at] = value;
          writeFileSync(copy, bytes);
          if (rows(copy) === undefined) refused++;
        },
      );
      fc.assert(property, { seed: 1, numRuns: 200 });
      expect(refused).toBeGreaterThan(20);
    });
  },
);
