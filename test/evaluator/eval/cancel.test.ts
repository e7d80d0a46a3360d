import { expect, it } from "vitest";
import { printValue } from "../../../evaluator/print/full.ts";
import { nix } from "../../support/evaluate.ts";

class Cancel extends Error {}

it("finishes a value that is cancelled at every poll, keeping the work already done", () => {
  const { ev, value, log } = nix(
    {},
    {
      poll() {
        throw new Cancel();
      },
    },
  );
  const list = value(`
    let sum = n: if n == 0 then 0 else n + sum (n - 1);
    in builtins.genList (i: (builtins.tryEval (let s = sum 40; in builtins.seq s (builtins.trace i s))).value) 100`);
  let cancels = 0;
  let text: string | undefined;
  while (text === undefined && cancels < 100) {
    try {
      text = printValue(ev, list);
    } catch (error) {
      expect(error).toBeInstanceOf(Cancel);
      cancels++;
    }
  }
  expect(cancels).toBeGreaterThan(5);
  expect(text).toBe(`[ ${"820 ".repeat(100)}]`);
  expect(log).toEqual(Array.from({ length: 100 }, (_, i) => `trace: ${i}`));
});
