import { createHash } from "node:crypto";
import { join, resolve } from "node:path";
import { stateFolder } from "../../runtime/folders.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import { type Selector, selectorKey } from "../../shared/selectors/selector.ts";
import { SavedFile } from "./saved-file.ts";
import { EMPTY_TRAIL, type Trail } from "./trail.ts";

const MAX_HISTORY = 500;

interface TargetPlaces extends Trail<Selector> {
  readonly target: string;
  readonly bookmarks: readonly Selector[];
}

interface History {
  readonly prompts: Readonly<Record<string, readonly string[]>>;
}

type Loose = Record<string, unknown> | null | undefined;

const isString = (data: unknown): boolean => typeof data === "string";
const isListOf = (data: unknown, isItem: (item: Loose) => boolean): boolean =>
  Array.isArray(data) && data.every(isItem);

const isExpression = (data: Loose): boolean =>
  isString(data?.text) && isListOf(data?.bindings, (binding) => isString(binding?.name) && isString(binding?.text));

function isStep(data: Loose): boolean {
  if (data?.kind === "attr") return isString(data.name);
  if (data?.kind === "index") return Number.isInteger(data.index) && (data.index as number) >= 0;
  return data?.kind === "apply" && isExpression(data.argument as Loose);
}

const isSelector = (data: Loose): boolean =>
  isListOf(data?.steps, isStep) && (data?.origin === undefined || isExpression(data.origin as Loose));

const isTargetPlaces = (data: Loose): boolean =>
  [data?.bookmarks, data?.back, data?.forward].every((list) => isListOf(list, isSelector));

const isHistory = (data: Loose): boolean =>
  data?.prompts instanceof Object && Object.values(data.prompts).every((texts) => isListOf(texts, isString));

/** The same for a target however it is reached. Arguments are left out: they seldom change which paths exist. */
function targetName({ target, cwd }: TargetSpec): string {
  switch (target.kind) {
    case "file":
      return `file ${target.path}`;
    case "flake":
      return `flake ${/^[./]/.test(target.ref) ? resolve(cwd, target.ref) : target.ref}#${target.fragment}`;
    case "expr":
      return /(^|[\s([])\.\.?\//.test(target.text) ? `expr ${target.text} in ${cwd}` : `expr ${target.text}`;
    case "tour":
      return "tour";
  }
}

/** A target's bookmarks and trail, and the prompts' history, which all targets share. */
export class Places {
  private readonly problems: string[] = [];
  private readonly places: SavedFile<TargetPlaces>;
  private readonly typed: SavedFile<History>;

  constructor(target: string, folder: string) {
    const report = (problem: string): void => void this.problems.push(problem);
    const file = join(folder, "places", `${createHash("sha256").update(target).digest("hex").slice(0, 32)}.json`);
    this.places = new SavedFile<TargetPlaces>(file, { target, bookmarks: [], ...EMPTY_TRAIL }, isTargetPlaces, report);
    this.typed = new SavedFile<History>(join(folder, "history.json"), { prompts: {} }, isHistory, report);
  }

  bookmarks(): readonly Selector[] {
    return this.places.read().bookmarks;
  }

  /** Whether `selector` is bookmarked afterwards. */
  toggleBookmark(selector: Selector): boolean {
    let added = false;
    this.places.update((saved) => {
      const others = saved.bookmarks.filter((bookmark) => selectorKey(bookmark) !== selectorKey(selector));
      added = others.length === saved.bookmarks.length;
      return { ...saved, bookmarks: added ? [...others, selector] : others };
    });
    return added;
  }

  trail(): Trail<Selector> {
    const { back, forward } = this.places.read();
    return { back, forward };
  }

  saveTrail({ back, forward }: Trail<Selector>): void {
    this.places.update((saved) => ({ ...saved, back, forward }));
  }

  /** Oldest first. */
  history(prompt: string): readonly string[] {
    return this.typed.read().prompts[prompt] ?? [];
  }

  remember(prompt: string, text: string): void {
    if (text.trim() === "") return;
    this.typed.update((saved) => {
      const others = (saved.prompts[prompt] ?? []).filter((earlier) => earlier !== text);
      return { ...saved, prompts: { ...saved.prompts, [prompt]: [...others, text].slice(-MAX_HISTORY) } };
    });
  }

  /** The next thing to tell the user about a file that could not be used. */
  takeProblem(): string | undefined {
    return this.problems.shift();
  }
}

export const openPlaces = (spec: TargetSpec, folder = stateFolder()): Places => new Places(targetName(spec), folder);
