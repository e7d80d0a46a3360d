import { expect, test } from "vitest";
import { Recorder } from "../../../src/host/readings/recorder.ts";

function topicsAfterVisiting(parent: string, count: number) {
  const recorder = new Recorder();
  const host = recorder.wrap({ stat: () => ({ kind: "directory", isExecutable: true }), readDirectory: () => [] });
  for (let index = 0; index < count; index++) host.stat(`${parent}/p${index}`);
  return recorder.take().map(([topic]) => topic);
}

test("one listing stands for very many folders, but not for a few, and not in the store", () => {
  expect(topicsAfterVisiting("/no/such/sets", 80)).toEqual(["folder"]);
  expect(topicsAfterVisiting("/no/such/sets", 3)).toEqual(Array(3).fill("stat"));
  expect(topicsAfterVisiting("/nix/store", 80)).toEqual(Array(80).fill("stat"));
});
