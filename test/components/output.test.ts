// The stand-ins for Ink's internals must give what the originals give.
import xterm from "@xterm/headless";
import fc from "fast-check";
import { expect, test } from "vitest";
import { measureText, sanitizeAnsi, styledWidth } from "../../components/ink/measure.ts";
import { Output } from "../../components/ink/output.ts";
import inkMeasureText from "../../node_modules/ink/build/measure-text.js";
import InkOutput from "../../node_modules/ink/build/output.js";
import { colour } from "../../src/explorer/terminal/theme.ts";
import { span } from "../../src/shared/text/styled.ts";

const WIDTH = 200;
const HEIGHT = 4;

const styled = fc
  .tuple(
    fc.array(
      fc.tuple(
        fc.constantFrom("a", "two words", "é", "日本", "▸ ", "⠋"),
        fc.constantFrom("plain", "dim", "string", "match"),
      ),
      { maxLength: 4 },
    ),
    fc.constantFrom("dark", "light"),
    fc.constantFrom(undefined, "selected"),
  )
  .map(([spans, theme, ground]) =>
    colour(
      spans.map(([text, role]) => span(text, role)),
      theme,
      ground,
    ),
  );

async function cellsOf(output) {
  const terminal = new xterm.Terminal({ cols: WIDTH, rows: HEIGHT, convertEol: true, allowProposedApi: true });
  await new Promise((resolve) => terminal.write(output.get().output, resolve));
  return Array.from({ length: WIDTH * HEIGHT }, (_, at) => {
    const cell = terminal.buffer.active.getLine(Math.floor(at / WIDTH)).getCell(at % WIDTH);
    return [cell.getChars() || " ", cell.getFgColor(), cell.getBgColor(), cell.isBold(), cell.isUnderline()].join();
  });
}

test("the screen is the same, cell for cell", async () => {
  const rows = fc.array(fc.array(fc.tuple(fc.nat(5), styled), { maxLength: 3 }), { maxLength: HEIGHT });
  const property = fc.asyncProperty(rows, async (pieces) => {
    const outputs = [Output, InkOutput].map((Kind) => new Kind({ width: WIDTH, height: HEIGHT }));
    pieces.forEach((row, y) => {
      let x = 0;
      for (const [gap, text] of row) {
        for (const output of outputs) output.write(x + gap, y, text, { transformers: [] });
        x += gap + styledWidth(text);
      }
    });
    expect(await cellsOf(outputs[0])).toEqual(await cellsOf(outputs[1]));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("text measures the same", () => {
  fc.assert(
    fc.property(styled, (text) => expect(measureText(text)).toEqual(inkMeasureText(text)) && undefined),
    { seed: 1 },
  );
});

test("only styles get through", () => {
  expect(sanitizeAnsi("\x1b[1ma\x1b[2J\x07\x9b\x1b]52;c;\x1b[0m")).toBe("\x1b[1ma[2J]52;c;\x1b[0m");
});
