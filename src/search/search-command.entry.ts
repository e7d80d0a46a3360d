// `nixplore search`: waits for the index, with progress on standard error, and prints the hits.
import { isatty } from "node:tty";
import { writeError, writeOutput } from "../runtime/output.ts";
import type { Hit, Progress, SearchRoot } from "../shared/search/types.ts";
import { showSelector } from "../shared/selectors/format.ts";
import { counted } from "../shared/text/count.ts";
import { escapeText } from "../shared/text/escape.ts";
import { omissionsOf } from "./index/omissions.ts";
import { RootFailure } from "./plan/crawler-process.ts";
import { Search } from "./search.ts";

interface PrintOptions {
  readonly query: string;
  readonly json: boolean;
  readonly limit: number | undefined;
  readonly namesOnly: boolean;
  readonly showTrace: boolean;
}

const DEFAULT_LIMIT = 50;
const BAR_WIDTH = 20;
/** A terminal's line is redrawn. A log gets a line now and then. */
const REDRAW_MS = 100;
const LOG_MS = 5000;

class ProgressBar {
  private readonly isTerminal = isatty(2);
  private drawnAt = performance.now();
  private isDrawn = false;

  draw({ phase, fraction, text }: Progress): void {
    if (phase === "done" || performance.now() - this.drawnAt < (this.isTerminal ? REDRAW_MS : LOG_MS)) return;
    const line = `[${"#".repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-")}] ${text}`;
    writeError(this.isTerminal ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`);
    this.drawnAt = performance.now();
    this.isDrawn = true;
  }

  clear(): void {
    if (this.isTerminal && this.isDrawn) writeError("\r\x1b[K");
  }
}

/** The selector of an option behind `<name>` does not read as the option's path, so the summary says that first. */
function toLine({ selector, label, summary, kind, alsoOn }: Hit): string {
  const others = alsoOn ? ` (also on ${counted(alsoOn, "other host")})` : "";
  const isDeclaration = kind.endsWith("option") && /<\w+>|\*/.test(label.text);
  return `${escapeText(showSelector(selector))}\t${isDeclaration ? `${label.text}: ` : ""}${summary.text}${others}\n`;
}

const toJson = ({ selector, label, kind, summary, isMine, alsoOn }: Hit): object => ({
  selector: showSelector(selector),
  path: label.text,
  kind,
  summary: summary.text,
  mine: isMine || undefined,
  alsoOn,
});

/** The exit status: 1 for an error, and also, as with `grep` and `nix search`, for no hits. */
export async function printSearch(root: SearchRoot, options: PrintOptions): Promise<number> {
  const { query, json, limit = DEFAULT_LIMIT, namesOnly, showTrace } = options;
  const bar = new ProgressBar();
  const search: Search = new Search(root, {
    namesOnly,
    showTrace,
    firstQuery: query,
    onChange: () => bar.draw(search.progress),
  });
  try {
    await search.complete().finally(() => bar.clear());
  } catch (error) {
    if (!(error instanceof RootFailure)) throw error;
    writeError(`${error.message}\n`);
    return 1;
  }
  const hits = search.hits(query, limit);
  writeOutput(json ? `${JSON.stringify(hits.map(toJson))}\n` : hits.map(toLine).join(""));
  for (const omission of omissionsOf(search.entries)) writeError(`warning: ${omission}\n`);
  if (hits.length === 0) writeError(`nothing matches '${escapeText(query)}'\n`);
  return hits.length === 0 ? 1 : 0;
}
