// From the options and files that a message names to the lines that it is about.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { best, type Match, type OptionName, parseOptionName, type Settings } from "./settings.ts";

const MAX_MESSAGE = 20_000;
const NAME = String.raw`(?:[\w<*][\w>*-]*|"[^"\n]*")`;
/** Dotted names anywhere but in a path or an address, and a single one between quotes. */
const OPTION = new RegExp(
  String.raw`(?<![\w/.-])[A-Za-z_][\w-]*(?:\.${NAME})+(?![\w/])|(?<=[\`'\x98])[A-Za-z_][\w-]*(?=[\`'\xe2])`,
  "g",
);
/** The module system's quotes hold any file's name; elsewhere one ends at a space. */
const FILE = /(?<=[`'])\/[^'\n]*?(?=(?:, via option [^']*|:anon-[^']*)?')|(?<![\w/:.])\/[^\s`'",:()]+/g;

const optionsIn = (message: Bytes): OptionName[] =>
  [...new Set(message.match(OPTION))].map((name) => parseOptionName(name.replace(/^config\./, "")));

const pathsIn = (message: Bytes): Bytes[] => [...new Set(message.match(FILE))];

/** The lines of the files that are said to define an option. */
function definitionsOf(settings: Settings, option: OptionName, files: readonly SourceFile[]): Match[] {
  const mine = new Set(settings.myFiles);
  const exact = settings.setting(option).filter(({ short }) => short === 0);
  // A module that is given as `import ./file` goes by the name of the file that imports it.
  const elsewhere = exact.filter(({ at }) => !files.includes(at.file));
  const found = files.flatMap((file) => {
    const matches = settings.matchesIn(file, option, true);
    if (!mine.has(file) || matches[0]?.short === 0) return matches;
    if (elsewhere.length > 0) return elsewhere;
    const imported = (settings.outlineOf(file)?.paths() ?? []).flatMap(({ path }) => settings.fileNamed(path) ?? []);
    const inner = best(imported.flatMap((each) => settings.matchesIn(each, option, true)));
    return inner[0]?.short === 0 && matches[0]?.entry.isLeaf ? inner : matches;
  });
  if (files.some((file) => mine.has(file))) return found;
  // A module that is written in a list has no file's name.
  return [...settings.setting(option), ...found];
}

/** Where I set the options, or else their neighbours: a message may well be about an option that I left out. */
function settingsOf(settings: Settings, options: readonly OptionName[]): Match[] {
  const dotted = options.filter(({ path }) => path.length > 1);
  const exact = dotted.flatMap((option) => settings.setting(option));
  if (exact.length > 0) return exact;
  return dotted.flatMap((option) => best(settings.nearest(option).filter((m) => m.short === 1 && m.spelled > 1)));
}

/** The definitions and settings that a message of the module system is about. Some may be a library's. */
export function definitionsIn(settings: Settings, whole: Bytes): Location[] {
  const message = whole.slice(0, MAX_MESSAGE);
  const options = optionsIn(message);
  const files = pathsIn(message).flatMap((path) => settings.fileNamed(path) ?? []);
  if (files.length > 0 || message.includes("<unknown-file>")) {
    for (const option of options) {
      const found = definitionsOf(settings, option, files);
      if (found.length > 0) return found.map(({ at }) => at);
    }
  }
  return settingsOf(settings, options).map(({ at }) => at);
}

/** My lines that a message gives as `file:line`, or else those that write a path that it names. */
export function placesIn(ev: Evaluator, settings: Settings, whole: Bytes): Location[] {
  const message = whole.slice(0, MAX_MESSAGE);
  const lines = [...message.matchAll(/(\/[^\s`'",:]+):(\d+)/g)].flatMap(([, path, line]) => {
    const file = settings.fileNamed(path);
    return file !== undefined && settings.myFiles.includes(file) ? (startOfLine(file, Number(line)) ?? []) : [];
  });
  if (lines.length > 0) return lines;
  const realOf = (path: Bytes): Bytes => (ev.files.physical(path) ?? path).replace(/\/default\.nix$/, "");
  const named = new Set(pathsIn(message).map((path) => realOf(ev.files.pathFrom(path))));
  // Git names a file that it does not track from the top of its tree.
  const untracked = /^Path '([^']+)' in the repository/.exec(message)?.[1].replace(/\/default\.nix$/, "");
  const isNamed = (path: Bytes): boolean => named.has(path) || (!!untracked && path.endsWith(`/${untracked}`));
  if (named.size === 0 && untracked === undefined) return [];
  return settings.myFiles
    .flatMap((file) => settings.outlineOf(file)?.paths() ?? [])
    .filter(({ path }) => isNamed(realOf(path)))
    .map(({ at }) => at);
}

function startOfLine(file: SourceFile, line: number): Location | undefined {
  let offset = 0;
  for (let passed = 1; passed < line; passed++) {
    offset = file.bytes.indexOf(10, offset) + 1;
    if (offset === 0) return undefined;
  }
  return file.locate(offset);
}
