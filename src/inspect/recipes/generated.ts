// What a derivation that makes a file will write, as far as that can be told without building it. Builders are known
// by what their script does and not by their name, so that a hand-made relative of `writeText` is understood too.

import { type Bytes, encode } from "../../../evaluator/base/bytes.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { jsonToValue } from "../../../evaluator/formats/from-json.ts";
import type { Derivation } from "../../../evaluator/store/derivation.ts";
import { isFixedOutput } from "../../../evaluator/store/store.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { type Limits, Snapshotter } from "../export/snapshot.ts";
import { writeJson } from "../export/write.ts";
import {
  inputsByStem,
  isDrvPath,
  isSet,
  type Settings,
  settingsOf,
  stemsIn,
  storeName,
  structuredAttrsOf,
} from "./settings.ts";

export interface Piece {
  /** The name of a file or store object, or a variable, as `$text`. */
  readonly name: string;
  /** `text` is the file itself; or the data that a converter will write, as indented JSON; or the script that makes it. */
  readonly kind: "text" | "data" | "script";
  readonly text: Bytes;
}

export interface Generated extends Piece {
  /** The texts that a script reads, and those that go into them. */
  readonly ingredients: readonly Piece[];
}

const MAX_SOURCE_BYTES = 1 << 20;
/** A script with more inputs than this gathers files, as `etc` does, and is not made of their texts. */
const MAX_INGREDIENTS = 12;
const MAX_DEPTH = 3;
const WHOLE: Limits = { values: Infinity, bytes: Infinity, depth: Infinity, derivations: Infinity };

const PHASES = ["buildPhase", "installPhase"];
const CONTENT_NAMES = ["text", "value", "content", "json", "code"];
const CONVERTER = /\b(jq|yq|yj|remarshal|json2\w+|python3?|\w+-generator)\b/;
/** The lines of a script that leave a file's contents alone. */
const HARMLESS = /^(#|mkdir |chmod |\w+=\S*$|if \[.*\]; then$|else$|fi$|eval "\$checkPhase"$|runHook )/;

function scriptOf(drv: Derivation, settings: Settings): Bytes | undefined {
  if (isSet(settings, "buildCommand")) return settings.get("buildCommand");
  if (isSet(settings, "dontUnpack") && isSet(settings, "preferLocalBuild")) {
    return PHASES.flatMap((phase) => settings.get(phase) || []).join("\n") || undefined;
  }
  return /^-\w*c$/.test(drv.args.at(-2) ?? "") ? drv.args.at(-1) : undefined;
}

/** The setting that a script only copies to its output. */
function copiedSetting(script: Bytes): string | undefined {
  const copy = /^(?:(?:mv|cp|cat) "?\$(\w+)Path"? (?:> ?)?|(?:printf ["']?%s["']?|echo -n) "\$(\w+)" > ?)"?\$\S+$/;
  const lines = script.split("\n").map((line) => line.trim());
  const names = lines
    .filter((line) => line !== "" && !HARMLESS.test(line))
    .map((line) => copy.exec(line)?.slice(1).find(Boolean));
  return names.every((name) => name === names[0]) ? names[0] : undefined;
}

/** What a `pkgs.formats` file is converted from: a structured attribute, or JSON in a string. */
function dataOf(ev: Evaluator, drv: Derivation, settings: Settings, script: Bytes): Bytes | undefined {
  if (!CONVERTER.test(script)) return undefined;
  const structured = structuredAttrsOf(drv);
  const isMember = structured !== undefined && /NIX_ATTRS_JSON_FILE|\.attrs\.json|pythonGen/.test(script);
  // A structured attribute that is null is left out.
  if (isMember && !settings.has("value")) return /jq \.value "|echo "null"/.test(script) ? "null\n" : undefined;
  const source = isMember ? structured : (settings.get("value") ?? settings.get("json"));
  const json = attempt(() => {
    const parsed = jsonToValue(ev, source ?? "");
    const data = isMember ? ((parsed as Attrs).lookUp(ev.symbols, "value") ?? null) : parsed;
    return writeJson(new Snapshotter(ev, WHOLE, "json").take(data));
  });
  return json instanceof NixError ? undefined : encode(`${json}\n`);
}

/** The contents of a file in the store or on its way there, unless it is large or no text. */
export function textOfSource(ev: Evaluator, path: Bytes): Bytes | undefined {
  const bytes = attempt(() => {
    const real = ev.files.resolve(path);
    return ev.files.stat(real)?.kind === "regular" ? ev.files.read(real) : undefined;
  });
  if (bytes === undefined || bytes instanceof NixError) return undefined;
  return bytes.length > MAX_SOURCE_BYTES || bytes.includes(0) ? undefined : bytes.toString("latin1");
}

function ingredientsOf(ev: Evaluator, drv: Derivation, settings: Settings, script: Bytes, depth: number): Piece[] {
  const variables = [...script.matchAll(/\$\{?(\w+)/g)].flatMap(([, name]) => [name, name.replace(/Path$/, "")]);
  const read = [...new Set(variables)].flatMap((name): Piece[] => {
    const text = settings.get(name);
    return text ? [{ name: `$${name}`, kind: "text", text }] : [];
  });
  const isContent = ({ name, text }: Piece): boolean =>
    !name.endsWith("Phase") && (CONTENT_NAMES.includes(name.slice(1)) || text.includes("\n"));
  // A path inside a text is only named by the file, whereas one in the script or in a variable of its own is read.
  const naming = [script, ...read.filter((variable) => !isContent(variable)).map(({ text }) => text)];
  const inputs = inputsByStem(drv, (path) => ev.store.derivation(path));
  const paths = [...new Set(naming.flatMap(stemsIn).flatMap((stem) => inputs.get(stem) ?? []))];
  if (paths.length > MAX_INGREDIENTS || depth >= MAX_DEPTH) return read.filter(isContent);
  const files = paths.flatMap((path): Piece[] => {
    const inner = generatedAt(ev, path, depth + 1);
    return inner ? [{ name: inner.name, kind: inner.kind, text: inner.text }, ...inner.ingredients] : [];
  });
  return [...read.filter(isContent), ...files];
}

function generatedAt(ev: Evaluator, path: Bytes, depth: number): Generated | undefined {
  ev.tick();
  const name = storeName(path);
  const plain = (kind: "text" | "data", text: Bytes | undefined): Generated | undefined =>
    text === undefined ? undefined : { name, kind, text, ingredients: [] };
  if (!isDrvPath(path)) return plain("text", textOfSource(ev, path));
  const drv = attempt(() => ev.store.derivation(path));
  if (drv instanceof NixError || isFixedOutput(drv)) return undefined;
  const settings = settingsOf(drv);
  const script = scriptOf(drv, settings);
  if (script === undefined) return undefined;
  const known =
    plain("text", settings.get(copiedSetting(script) ?? "")) ?? plain("data", dataOf(ev, drv, settings, script));
  // A wrapped package and a profile have scripts too, which say nothing about a file.
  if (known || isSet(settings, "version") || settings.has("pathsToLink")) return known;
  return { name, kind: "script", text: script, ingredients: ingredientsOf(ev, drv, settings, script, depth) };
}

/** For a `.drv`, or a source such as `builtins.toFile` makes. Undefined for a package, a download or a folder. */
export const generatedBy = (ev: Evaluator, path: Bytes): Generated | undefined => generatedAt(ev, path, 0);
