// Makes docs/screenshot.svg: runs the built explorer on nixpkgs in a pseudo-terminal, and draws the screen's cells.
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../src/runtime/bundles.ts";
import { nixpkgs } from "../test/support/outside.ts";
import { Pty } from "../test/support/pty.ts";

const [COLUMNS, ROWS] = [124, 32];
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

const box = (x: number, y: number, width: number, fill: string): string =>
  `<rect x="${x.toFixed(1)}" y="${y}" width="${width.toFixed(1)}" height="${CELL_HEIGHT}" fill="${fill}"/>`;

/** Fonts leave gaps between these, so they are drawn as boxes: where in the cell, and how wide. */
const BARS: Record<string, [offset: number, width: number]> = { "│": [0.45, 0.12], "▌": [0, 0.5], "▐": [0.5, 0.5] };

function drawRun({ column, style, colour, text, cells }: Run, y: number): string {
  const x = column * CELL_WIDTH;
  if (text in BARS) return box(x + BARS[text][0] * CELL_WIDTH, y, BARS[text][1] * CELL_WIDTH, colour);
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const length = cells > 1 ? ` textLength="${(cells * CELL_WIDTH).toFixed(1)}"` : "";
  return `<text x="${x.toFixed(1)}" y="${y + 13}"${length} fill="${colour}"${style}>${escaped}</text>`;
}

/** Each word is placed by itself, so that the columns line up in any font. */
function drawRow(pty: Pty, row: number): string {
  const line = pty.terminal.buffer.active.getLine(row);
  const cells = Array.from({ length: COLUMNS }, (_, column) => line?.getCell(column)).filter(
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
  const y = row * CELL_HEIGHT;
  const shaded = cells.filter((cell) => !cell.isBgDefault());
  const band = shaded.length > 0 ? box(0, y, shaded.length * CELL_WIDTH, paletteColour(shaded[0].getBgColor())) : "";
  return band + runs.map((run) => drawRun(run, y)).join("");
}

function drawScreen(pty: Pty): string {
  const [width, height] = [COLUMNS * CELL_WIDTH + 2 * MARGIN, ROWS * CELL_HEIGHT + 2 * MARGIN];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
<title>nixplore showing the package ripgrep in nixpkgs</title>
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
<g transform="translate(${MARGIN} ${MARGIN})" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="14">
${Array.from({ length: ROWS }, (_, row) => drawRow(pty, row)).join("\n")}
</g>
</svg>
`;
}

if (!nixpkgs) throw new Error("set NIXPLORE_NIXPKGS to a nixpkgs checkout");
const home = mkdtempSync(join(tmpdir(), "nixplore-picture-"));
symlinkSync(nixpkgs, join(home, "nixpkgs"));
const pty = new Pty(["-f", join(home, "nixpkgs"), "--theme", "dark"], {
  columns: COLUMNS,
  rows: ROWS,
  env: { HOME: home },
});
try {
  await pty.type("/ripgrep\r ").reaches("ripgrep");
  await pty.until(() => /^.{60,}out +\/nix\/store/m.test(pty.screen) && !/[⠀-⣿]/.test(pty.screen));
  writeFileSync(join(packageRoot(), "docs/screenshot.svg"), drawScreen(pty));
} finally {
  await pty.close();
  rmSync(home, { recursive: true });
}
