// Stands in for Ink's `Output`; scripts/ui-bundle.js swaps it in.
//
// The original keeps a styled object for each cell, which costs about 100 ms a frame at 160x50. This one joins whole
// strings, so it needs what our components give: pieces that do not overlap, need no clipping and end their own styles.
import { styledWidth } from "./measure.ts";

type Transformer = (line: string, index: number) => string;

export class Output {
  private readonly rows: { readonly x: number; readonly text: string }[][];

  constructor({ height }: { readonly height: number }) {
    this.rows = Array.from({ length: height }, () => []);
  }

  write(x: number, y: number, text: string, { transformers }: { readonly transformers: readonly Transformer[] }): void {
    text.split("\n").forEach((line, index) => {
      this.rows[y + index]?.push({
        x,
        text: transformers.reduce((result, transform) => transform(result, index), line),
      });
    });
  }

  get(): { output: string; height: number } {
    const lines = this.rows.map((pieces) => {
      let line = "";
      let end = 0;
      for (const { x, text } of pieces.sort((a, b) => a.x - b.x)) {
        line += " ".repeat(Math.max(0, x - end)) + text;
        end = x + styledWidth(text);
      }
      return line.trimEnd();
    });
    return { output: lines.join("\n"), height: lines.length };
  }
}
