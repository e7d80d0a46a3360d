import fc from "fast-check";
import { expect, it } from "vitest";
import { SymbolTable } from "../../../evaluator/base/symbols.ts";
import { native } from "../../../evaluator/eval/expr.ts";
import { makeAttrs } from "../../../evaluator/values/attrs.ts";
import { mapAttrs } from "../../../evaluator/values/mapped.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { update } from "../../../evaluator/values/update.ts";

const SEED = 181;
/** Sizes on both sides of where sets become layers and views. */
const range = fc.record({ from: fc.nat(600), size: fc.oneof(fc.nat(3), fc.nat(40), fc.nat(1500)) });
const step = fc.tuple(fc.constantFrom("left", "right", "map", "flatten"), range);

it("any run of // and mapAttrs agrees with a plain map", () => {
  const property = fc.property(fc.array(step, { maxLength: 60 }), (steps) => {
    const symbols = new SymbolTable();
    let attrs = makeAttrs(symbols, []);
    let model = new Map<string, number>();
    steps.forEach(([kind, { from, size }], turn) => {
      const entries = Array.from({ length: size }, (_, i): [string, number] => [`n${from + i}`, turn]);
      if (kind === "map") {
        const source = attrs;
        attrs = mapAttrs(
          source,
          native((id: number) => (force(source.get(id)) as number) + 100),
        );
        model = new Map([...model].map(([name, value]) => [name, value + 100]));
      } else if (kind === "flatten") expect(attrs.size).toBe(model.size);
      else {
        const other = makeAttrs(symbols, entries);
        attrs = kind === "left" ? update(other, attrs) : update(attrs, other);
        model = new Map(kind === "left" ? [...entries, ...model] : [...model, ...entries]);
      }
      expect(force(attrs.lookUp(symbols, `n${from}`))).toBe(model.get(`n${from}`));
    });
    const expected = [...model].sort(([a], [b]) => (a < b ? -1 : 1));
    expect(attrs.entries(symbols).map(([name, value]) => [name, force(value)])).toEqual(expected);
  });
  fc.assert(property, { seed: SEED });
});

it("lists names in the order of their bytes", () => {
  const name = fc.string({ unit: fc.constantFrom("a", "b", "\x01", "\xff"), maxLength: 9 });
  const property = fc.property(fc.uniqueArray(name, { maxLength: 200, size: "max" }), (names) => {
    const symbols = new SymbolTable();
    const attrs = makeAttrs(
      symbols,
      names.map((each) => [each, each]),
    );
    expect(attrs.entries(symbols)).toEqual(names.toSorted().map((each) => [each, each]));
  });
  fc.assert(property, { seed: SEED });
});
