import { describe, expect, it } from "vitest";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { positionOf } from "../../../evaluator/eval/expr.ts";
import { cycleOf, unwindingOf } from "../../../evaluator/eval/unwinding.ts";
import { nix } from "../../support/evaluate.ts";

/** An evaluator whose observer writes down the line of each expression that starts. */
function observed(options = {}) {
  const session = nix();
  const seen = { lines: [], depth: 0 };
  session.ev.observer = {
    watches: () => true,
    enter(expr) {
      seen.lines.push(session.ev.sources.locate(positionOf(expr)).line);
      seen.depth++;
    },
    leave: () => seen.depth--,
    ...options,
  };
  return { ...session, seen };
}

describe("an observer", () => {
  it("is told of calls, selections and inherited names", () => {
    const { print, seen } = observed();
    expect(print("let s = { a = 1; };\ninherit (s) a;\nf = x: x; in\nf\n[ a\ns.a ]")).toBe("[ 1 1 ]");
    expect(seen).toEqual({ lines: [4, 2, 6], depth: 0 });
  });

  it("leaves every frame that a failure passes", () => {
    const { print, seen } = observed();
    expect(print('(builtins.tryEval (1 + throw "no")).success')).toBe("false");
    expect(seen.lines.length).toBeGreaterThan(2);
    expect(seen.depth).toBe(0);
  });

  it("hears nothing of a file that it does not watch", () => {
    const { print, seen } = observed({ watches: () => false });
    expect(print("let inherit ({ a = 1; }) a; in a + 1")).toBe("2");
    expect(seen.lines).toEqual([]);
  });

  it("stops hearing of an expression that has outrun its patience", () => {
    const { print, seen } = observed({ patience: 5 });
    expect(print("builtins.foldl' (sum: n:\nsum + n\n) 0 (builtins.genList (n: n) 100)")).toBe("4950");
    expect(seen.lines.filter((line) => line === 2)).toHaveLength(5);
  });
});

describe("an error's frames", () => {
  const linesOf = (text: string) => {
    const { ev, value } = nix();
    const error = attempt(() => value(text)) as Error;
    const [{ frames }, cycle] = [unwindingOf(error), cycleOf(error)];
    return { lines: frames.map(({ expr }) => ev.sources.locate(positionOf(expr)).line), cycle };
  };

  it("are those of thunks and of function bodies, innermost first", () => {
    expect(linesOf('let f = x:\nthrow "no";\ny = f 1;\nin toString y')).toEqual({ lines: [2, 3, 1], cycle: 0 });
  });

  it("say where a cycle closes", () => {
    expect(linesOf("let\na = b + 1;\nb = a + 1;\nc = a + 1;\nin c")).toEqual({ lines: [3, 2, 4, 1], cycle: 2 });
  });
});
