// Tells a part that is merely rebuilt from one that has changed itself: the first has the same likeness on both sides.
import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../../evaluator/evaluator.ts";
import { hexHashOf } from "../../../../evaluator/store/hash.ts";
import { storePathOf } from "../../../../evaluator/store/paths.ts";
import { shelfOf } from "../../diff/recipe.ts";
import { generatedBy, textOfSource } from "../../recipes/generated.ts";
import { settingsOf } from "../../recipes/settings.ts";
import type { Closure, Part } from "./closure.ts";
import type { Mask } from "./mask.ts";

/** What a part that is a file says, as far as that is known before it is built. */
export interface Contents {
  readonly text: Bytes;
  /** Otherwise `text` is the script that makes it. */
  readonly isItself: boolean;
  /** What that script reads, by the names of their parts. */
  readonly ingredients: readonly { readonly name: string; readonly text: Bytes }[];
}

const GATHERS_FROM = 13;
const GATHERER = /^(home-manager-(files|generation)|etc|launchd|(system|user)-units)$/;

/** `etc` and `system-path` only gather other parts. Which ones they gather is reported with those. */
function gathers(ev: Evaluator, { kind, isNear, path, name }: Part): boolean {
  if (kind !== "file" || !isNear) return false;
  const drv = ev.store.derivation(path);
  const made = generatedBy(ev, path)?.kind;
  if (made === undefined) return settingsOf(drv).has("pathsToLink");
  return made === "script" && (drv.inputDerivations.length >= GATHERS_FROM || GATHERER.test(name));
}

const withoutGathered = (text: Bytes): Bytes => text.replace(/^.*\/nix\/store\/.*\n?/gm, "");

export function contentsOf(ev: Evaluator, part: Part): Contents | undefined {
  const made = part.kind === "file" ? generatedBy(ev, part.path) : undefined;
  if (!made) return undefined;
  const text = gathers(ev, part) ? withoutGathered(made.text) : made.text;
  return { text, isItself: made.kind !== "script", ingredients: made.ingredients };
}

function sourceLikeness(ev: Evaluator, { path, key }: Part, mask: Mask): string {
  if (storePathOf(path) === path) {
    return ev.store.object(path)?.method === "text" ? mask(textOfSource(ev, path) ?? key) : key;
  }
  return JSON.stringify([...(shelfOf(ev).files(path) ?? [key])].sort());
}

export function likenessOf(ev: Evaluator, closure: Closure, part: Part, mask: Mask): string {
  ev.tick(20);
  const digest = (texts: readonly Bytes[]): string => hexHashOf("sha1", texts.join("\0"));
  if (part.kind === "download") return part.key;
  if (part.kind === "source") return digest([part.name, sourceLikeness(ev, part, mask)]);
  const drv = ev.store.derivation(part.path);
  if (gathers(ev, part)) {
    const settings = [...settingsOf(drv)].filter(([name]) => name !== "name");
    return digest([mask(part.key), ...settings.map(([, text]) => withoutGathered(text)).filter(Boolean)]);
  }
  // The sources of a configuration's own files are reported by themselves.
  const ownsSources = part.kind === "package" || !part.isNear;
  const inputs = closure.inputsOf(part).map((input) => {
    const isSource = input.kind === "source" || input.kind === "download";
    return isSource && ownsSources ? likenessOf(ev, closure, input, mask) : mask(input.key);
  });
  const settings = [drv.system, drv.builder, ...drv.args, ...drv.env.flat()].join("\0");
  return digest([mask(settings), ...new Set(inputs.sort()), drv.outputs[0].hash]);
}
