import { expect, test } from "vitest";
import { start } from "../explorer/start.ts";

test("the last output of a program is seen, however far its reader had fallen behind", async () => {
  const pty = start([], { shell: "printf '%6000s' 'the énd'" });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  await pty.exits();
  expect(pty.output).toMatch(/^ {5000,}the énd$/);
});
