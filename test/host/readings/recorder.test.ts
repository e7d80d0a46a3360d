import { chmodSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { nodeFiles } from "../../../src/host/files/node-host.ts";
import { recheck, stillHolds } from "../../../src/host/readings/readings.ts";
import { Recorder } from "../../../src/host/readings/recorder.ts";
import { scratch } from "../../support/cli.ts";

afterEach(() => vi.useRealTimers());

/** Every file is then old enough for its stamp to be trusted. */
const aMinuteLater = () => vi.useFakeTimers({ now: Date.now() + 60_000, toFake: ["Date"] });

function record(fetcher = {}, files = {}) {
  const recorder = new Recorder();
  const real = { ...nodeFiles, ...files, fetcher: { permissions: {}, ...fetcher } };
  return { recorder, real, host: recorder.wrap(real) };
}

function topicsAfterVisiting(parent: string, count: number) {
  const stat = () => ({ kind: "directory", isExecutable: true });
  const { recorder, host } = record({}, { stat, readDirectory: () => [] });
  for (let index = 0; index < count; index++) host.stat(`${parent}/p${index}`);
  return recorder.take().map(([topic]) => topic);
}

test("one listing stands for very many folders, but not for a few, and not in the store", () => {
  expect(topicsAfterVisiting("/no/such/sets", 80)).toEqual(["folder"]);
  expect(topicsAfterVisiting("/no/such/sets", 3)).toEqual(Array(3).fill("stat"));
  expect(topicsAfterVisiting("/nix/store", 80)).toEqual(Array(80).fill("stat"));
});

test.each([
  ["its mode", (path) => chmodSync(path, 0o755)],
  [
    "a link to the same contents in its place",
    (path) => {
      renameSync(path, `${path}.real`);
      symlinkSync(`${path}.real`, path);
    },
  ],
])("the one reading of a file covers %s", (_, change) => {
  const path = join(scratch({ a: "1" }), "a");
  const { recorder, real, host } = record();
  host.stat(path);
  host.readFile(path);
  const readings = recorder.take();
  expect(readings.map((reading) => stillHolds(real, reading))).toEqual([true]);
  change(path);
  expect(stillHolds(real, readings[0])).toBe(false);
});

test("a file is read again while it is too young for a stamp, and no longer once it has one", () => {
  const path = join(scratch({ a: "1" }), "a");
  const readFile = vi.fn(nodeFiles.readFile);
  const { recorder, real, host } = record({}, { readFile });
  vi.useFakeTimers({ now: Date.now() - 60_000, toFake: ["Date"] });
  host.readFile(path);
  vi.useRealTimers();
  aMinuteLater();
  const stamped = recheck(real, recorder.take()[0], false);
  expect(recheck(real, stamped, false)).toBe(stamped);
  expect(readFile).toHaveBeenCalledTimes(2);
  writeFileSync(path, "22");
  expect(recheck(real, stamped, false)).toBe("changed");
});

test("a store object is one reading, whatever is read in it", () => {
  const root = scratch({ "a/b.nix": "1" });
  const { recorder, host } = record({ locateInStore: () => root });
  host.fetcher.locateInStore("/nix/store/x");
  host.readDirectory(root);
  host.readFile(join(root, "a/b.nix"));
  host.stat(`${root}-beside`);
  expect(recorder.take().map(([topic]) => topic)).toEqual(["stored", "stat"]);
});

test("a cancel is no answer, and a reading is handed out once", () => {
  const getEnv = vi.fn(() => "x").mockImplementationOnce(() => JSON.parse("cancelled"));
  const { recorder, host } = record({}, { getEnv });
  expect(() => host.getEnv("A")).toThrow();
  expect(recorder.take()).toEqual([]);
  for (const count of [1, 0]) {
    host.getEnv("A");
    expect(recorder.take()).toHaveLength(count);
  }
});
