import fc from "fast-check";
import { expect, test } from "vitest";
import { KEY_TABLE } from "../../../src/explorer/keys/table.ts";
import { treeRows } from "../../../src/explorer/state/viewport.ts";
import { textWidth } from "../../../src/shared/text/width.ts";
import { Explorer } from "../../support/explorer.tsx";

const TREE = String.raw`rec {
  a = { x = 1; y = [ { k = "v"; } [ ] 2.5 ]; "" = null; };
  b = a // { x = 2; };
  broken = throw "bad${"\x1b"}[2J";
  cycle = { inherit cycle; };
  f = { n ? 1 }: { inherit n; };
  long = builtins.genList (i: i) 60;
  "日本語${"\x07"}" = "wide 😀\ntext${"\x1b"}]52;c;x";
}`;

const key = (name) => ({ kind: "key", key: name });
const bound = KEY_TABLE.flatMap(({ entries }) => entries.flatMap(({ keys }) => Object.values(keys).flat()));
const sequences = (names) => names.map((name) => (name === " " ? [name] : name.split(" ")).map(key));
const phrases = [
  ": a . y enter",
  ": b enter",
  ": f { } enter",
  "a { } enter",
  ": v = a enter",
  "/ y enter",
  "d j d",
  "l l",
];
const place = { x: fc.nat(100), y: fc.nat(30) };
const inputs = (excluded) =>
  fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom(...sequences(bound.filter((name) => !excluded.includes(name)))) },
    {
      weight: 4,
      arbitrary: fc.constantFrom(
        ...sequences([..."jjkllh", "enter", "backspace", ...phrases].filter((name) => !excluded.includes(name))),
      ),
    },
  );

test("no keys, answers and resizes, in any order, break the screen", () => {
  const step = fc.oneof(
    { weight: 12, arbitrary: inputs(["q", "P", "ctrl+c"]) },
    fc.tuple(fc.record({ kind: fc.constant("click"), ...place })),
    fc.tuple(fc.record({ kind: fc.constant("wheel"), ...place, by: fc.constantFrom(1, -1) })),
    fc.tuple(fc.record({ kind: fc.constant("paste"), text: fc.string({ unit: "binary" }) })),
    fc.tuple(
      fc.record({
        kind: fc.constant("resize"),
        size: fc.record({ columns: fc.integer({ min: 4, max: 100 }), rows: fc.integer({ min: 4, max: 24 }) }),
      }),
    ),
    fc.constant([{ kind: "filesChanged" }]),
  );
  const steps = fc.array(fc.tuple(step, fc.nat(12), fc.constantFrom(0, 0, 1000)), { minLength: 30, maxLength: 60 });
  const property = fc.property(steps, (sequence) => {
    const explorer = new Explorer(TREE).settle();
    for (const [events, answers, pause] of sequence) {
      explorer.wait(pause).send(...events);
      for (let count = 0; count < answers; count++) explorer.answerOne();
      const rows = treeRows(explorer.state).map((row) => row.key);
      expect(new Set(rows).size).toBe(rows.length);
    }
    const { lines, state } = explorer.settle();
    expect(lines).toHaveLength(state.size.rows);
    expect(Math.max(...lines.map(textWidth))).toBeLessThanOrEqual(state.size.columns);
    expect(lines.join("")).not.toMatch(/[\0-\x1f]|internal error/);
    expect([...state.known.values()].filter(({ outcome }) => /internal/.test(outcome.message))).toEqual([]);
  });
  fc.assert(property, { seed: 20, numRuns: 50 });
});

test("typing ahead gives what typing slowly gives", () => {
  // What these do depends on the moment: they cancel, measure time, or open rows that stream in.
  const keys = fc.array(inputs(["q", "escape", "ctrl+c", "ctrl+z", "ctrl+p", "d", "d j d", "T"]), {
    minLength: 10,
    maxLength: 40,
  });
  const property = fc.property(keys, (sequence) => {
    const slow = new Explorer(TREE).settle();
    for (const input of sequence.flat()) slow.send(input).settle();
    const fast = new Explorer(TREE).send(...sequence.flat()).settle();
    const outcome = ({ selector, copied, state }) => [selector, copied, state.mode.kind, [...state.open].sort()];
    expect(outcome(fast)).toEqual(outcome(slow));
  });
  fc.assert(property, { seed: 21, numRuns: 100 });
});
