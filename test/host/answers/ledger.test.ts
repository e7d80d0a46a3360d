import { copyFileSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { emptyLedger, merge } from "../../../src/host/answers/ledger.ts";
import { LedgerFile } from "../../../src/host/answers/ledger-file.ts";
import { scratch } from "../../support/cli.ts";

const ledgerOf = (events, marks: Record<string, number>) => ({
  events,
  answers: new Map(Object.entries(marks).map(([key, upTo]) => [key, { upTo, data: Buffer.from(key) }])),
});

test("after a merge, every answer rests on all that it rested on before", () => {
  const reading = fc.tuple(fc.constant("env"), fc.constantFrom("a", "b", "c", "d"), fc.constantFrom("0", "1"));
  const line = fc.record({ kind: fc.constant("trace"), text: fc.constantFrom("x", "y"), isHosts: fc.constant(false) });
  const ledger = (prefix: string) =>
    fc
      .array(fc.oneof(reading, line))
      .map((events) => ledgerOf(events, Object.fromEntries(events.map((_, at) => [prefix + at, at + 1]))));
  const basis = ({ events, answers }, key) =>
    events.slice(0, answers.get(key).upTo).map((each) => JSON.stringify(each));
  const holds = fc.property(ledger("live"), ledger("past"), fc.nat(12), (live, past, intact) => {
    const merged = merge(live, past, intact);
    expect(merged.answers.size).toBe(live.answers.size + Math.min(intact, past.answers.size));
    for (const key of merged.answers.keys()) {
      const [before, after] = [basis(live.answers.has(key) ? live : past, key), basis(merged, key)];
      expect(after).toEqual(expect.arrayContaining(before));
      const lines = (events: string[]) => events.filter((each) => each.includes('"x"')).length;
      expect(lines(after)).toBeGreaterThanOrEqual(lines(before));
    }
  });
  fc.assert(holds, { seed: 1 });
});

test("any damage to a file reads as an empty ledger, and so does another's file", () => {
  const folder = scratch();
  const [file, path] = [new LedgerFile(folder, "one"), join(folder, "one")];
  const ledger = ledgerOf([["env", "a", "0"]], { key: 1 });
  file.write(ledger);
  expect(file.read()).toEqual(ledger);
  copyFileSync(path, join(folder, "two"));
  expect(new LedgerFile(folder, "two").read()).toEqual(emptyLedger());
  const whole = readFileSync(path);
  for (let at = 0; at < whole.length; at++) {
    for (const damaged of [whole.subarray(0, at), whole.with(at, whole[at] ^ 1)]) {
      writeFileSync(path, damaged);
      expect(file.read()).toEqual(emptyLedger());
    }
  }
});

test.each([
  { files: 2, bytes: 1e6 },
  { files: 10, bytes: 2500 },
])("beyond %j, the ledgers that were used longest ago go", (bounds) => {
  const folder = scratch();
  const file = (name: string) => new LedgerFile(folder, name, bounds);
  for (const [time, name] of ["a", "b"].entries()) {
    file(name).write(ledgerOf([["env", "x".repeat(1000), ""]], {}));
    utimesSync(join(folder, name), time, time);
  }
  file("a").read();
  file("c").write(ledgerOf([["env", "x".repeat(1000), ""]], {}));
  expect(readdirSync(folder)).toEqual(["a", "c"]);
});
