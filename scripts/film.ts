// Draws a terminal's screens as one animated SVG, which needs no player and no script.
import type { Pty } from "../test/support/pty.ts";

const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [8.4, 18, 12];
const [BACKGROUND, FOREGROUND] = ["#1b1d23", "#d8dce4"];
const HUES = ["#1b1d23", "#ee7b84", "#98c379", "#e5c07b", "#6cb2f0", "#c98be0", "#56b6c2", "#d8dce4"];

interface Run {
  readonly column: number;
  readonly style: string;
  readonly colour: string;
  text: string;
  cells: number;
}

/** The dark theme uses the terminal's sixteen colours and its greys. */
function paletteColour(index: number): string {
  return index < 16 ? HUES[index % 8] : `#${(8 + 10 * (index - 232)).toString(16).padStart(2, "0").repeat(3)}`;
}

const box = (x: number, width: number, fill: string): string =>
  `<rect x="${x.toFixed(1)}" width="${width.toFixed(1)}" height="${CELL_HEIGHT}" fill="${fill}"/>`;

/** Fonts leave gaps between these, so they are drawn as boxes: where in the cell, and how wide. */
const BARS: Record<string, [offset: number, width: number]> = { "│": [0.45, 0.12], "▌": [0, 0.5], "▐": [0.5, 0.5] };

function drawRun({ column, style, colour, text, cells }: Run): string {
  const x = column * CELL_WIDTH;
  if (text in BARS) return box(x + BARS[text][0] * CELL_WIDTH, BARS[text][1] * CELL_WIDTH, colour);
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const length = cells > 1 ? ` textLength="${(cells * CELL_WIDTH).toFixed(1)}"` : "";
  return `<text x="${x.toFixed(1)}" y="13"${length} fill="${colour}"${style}>${escaped}</text>`;
}

/** Each word is placed by itself, so that the columns line up in any font. */
function drawRow(pty: Pty, row: number): string {
  const line = pty.terminal.buffer.active.getLine(row);
  const cells = Array.from({ length: pty.terminal.cols }, (_, column) => line?.getCell(column)).filter(
    (cell) => cell !== undefined,
  );
  const runs: Run[] = [];
  cells.forEach((cell, column) => {
    const text = cell.getChars();
    if (text.trim() === "") return;
    const colour = cell.isFgDefault() ? FOREGROUND : paletteColour(cell.getFgColor());
    const style = (cell.isBold() ? ' font-weight="bold"' : "") + (cell.isItalic() ? ' font-style="italic"' : "");
    const last = runs.at(-1);
    const continues = last && last.column + last.cells === column && last.colour === colour && last.style === style;
    if (continues && !(text in BARS) && !(last.text in BARS))
      Object.assign(last, { text: last.text + text, cells: last.cells + cell.getWidth() });
    else runs.push({ column, style, colour, text, cells: cell.getWidth() });
  });
  const shaded = cells.filter((cell) => !cell.isBgDefault());
  const band = shaded.length > 0 ? box(0, shaded.length * CELL_WIDTH, paletteColour(shaded[0].getBgColor())) : "";
  return band + runs.map(drawRun).join("");
}

interface Frame {
  /** Numbers of drawn rows. */
  readonly rows: readonly number[];
  readonly caption: string;
  readonly seconds: number;
}

export class Film {
  private readonly frames: Frame[] = [];
  /** Each distinct row is drawn once. */
  private readonly rows = new Map<string, number>();

  constructor(private readonly title: string) {}

  shoot(pty: Pty, caption: string, seconds: number): void {
    const rows = Array.from({ length: pty.terminal.rows }, (_, row) => {
      const drawn = drawRow(pty, row);
      if (!this.rows.has(drawn)) this.rows.set(drawn, this.rows.size);
      return this.rows.get(drawn) as number;
    });
    this.frames.push({ rows, caption, seconds });
  }

  /** The frames stand one below the other, and the animation moves from each to the next. */
  toSvg(columns: number): string {
    const lines = this.frames[0].rows.length;
    const [width, height] = [columns * CELL_WIDTH + 2 * MARGIN, (lines + 2) * CELL_HEIGHT + 2 * MARGIN];
    const total = this.frames.reduce((sum, { seconds }) => sum + seconds, 0);
    let passed = 0;
    const steps = this.frames.map(({ seconds }, at) => {
      const start = (100 * passed) / total;
      passed += seconds;
      return `${start.toFixed(2)}%{transform:translateY(${-at * height}px)}`;
    });
    const frames = this.frames.map(({ rows, caption }, at) => {
      const uses = rows.map((id, row) => `<use href="#r${id}" y="${row * CELL_HEIGHT}"/>`).join("");
      const words = `<text x="${width / 2 - MARGIN}" y="${(lines + 1.6) * CELL_HEIGHT}" text-anchor="middle" fill="${HUES[3]}">${caption}</text>`;
      return `<g transform="translate(${MARGIN} ${MARGIN + at * height})">${uses}${words}</g>`;
    });
    return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
<title>${this.title}</title>
<style>@keyframes play{${steps.join("")}100%{transform:translateY(${(1 - frames.length) * height}px)}}
@media (prefers-reduced-motion:no-preference){#film{animation:play ${total.toFixed(1)}s step-end infinite}}</style>
<defs>
${[...this.rows].map(([drawn, id]) => `<g id="r${id}">${drawn}</g>`).join("\n")}
</defs>
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
<g id="film" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="14">
${frames.join("\n")}
</g>
</svg>
`;
  }
}
