// How a derivation uses each of its inputs, told by the settings in which the input's store path stands.

import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import type { Derivation } from "../../../evaluator/store/derivation.ts";
import { outputText } from "../../../evaluator/store/floating.ts";
import { isFixedOutput } from "../../../evaluator/store/store.ts";
import { readable } from "../../shared/text/escape.ts";
import { inputsByStem, isSet, type Settings, settingsOf, stemOf, stemsIn } from "../recipes/settings.ts";
import type { Dependency } from "./graph.ts";

export interface Use {
  /** The names of the settings, with `builder` and `args`. Those that may outlast the build come first. */
  readonly settings: readonly string[];
  /** It is a tool, a source or a check, which a result is not meant to refer to. */
  readonly isForBuild: boolean;
}

export interface Uses {
  /** It is no package, but only writes or gathers files, as `etc` and a unit do. */
  readonly isAssembly: boolean;
  readonly of: (needed: Dependency) => Use;
}

const FOR_BUILD =
  /^(stdenv|builder|args|srcs?|goModules|(dis)?allowed\w+|depsBuild\w+|(propagatedN|n)ativeBuildInputs|\w*[pP]atches|\w+Deps|\w*[cC]heck\w*)$/;
const UNIT = /\.(service|socket|timer|target|path|mount|automount|slice|scope)$/;
const MAX_NAMES = 3;

const withBuilder = (drv: Derivation): Settings =>
  new Map([...settingsOf(drv), ["builder", drv.builder], ["args", drv.args.join(" ")]]);

/** A string or a text file names what it needs, and that is all. */
const NAMING: Uses = { isAssembly: true, of: () => ({ settings: [], isForBuild: false }) };

export function usesOf(ev: Evaluator, { record }: Dependency): Uses {
  if (record === undefined) return NAMING;
  ev.tick(20);
  const settings = withBuilder(record);
  const inputs = inputsByStem(record, (path) => ev.store.derivation(path));
  const namesByInput = new Map<Bytes | undefined, Set<string>>();
  for (const [name, text] of settings) {
    for (const stem of stemsIn(text)) {
      const input = inputs.get(stem);
      namesByInput.set(input, (namesByInput.get(input) ?? new Set<string>()).add(name));
    }
  }
  const isDownload = isFixedOutput(record);
  // A shell is never built: its tools are what it offers.
  const isShell = settings.has("shellHook") && settings.get("phases")?.includes("buildPhase") === true;
  const isForBuild = (name: string): boolean => FOR_BUILD.test(name) && !(isShell && name === "nativeBuildInputs");
  return {
    isAssembly:
      !isDownload && !isSet(settings, "version") && (!isSet(settings, "src") || isSet(settings, "dontUnpack")),
    of({ path }) {
      const names = [...(namesByInput.get(path) ?? [])];
      const [forBuild, lasting] = [true, false].map((side) => names.filter((name) => isForBuild(name) === side));
      return { settings: [...lasting, ...forBuild], isForBuild: isDownload || lasting.length === 0 };
    },
  };
}

export const outputPathsOf = ({ record, path }: Dependency): Bytes[] =>
  record?.outputs.map((output) => outputText(path, output)) ?? [path];

export interface Wording {
  /** Such as `buildInputs`, `script` or `unit's ExecStart`. */
  readonly how: string;
  /** Where the path stands in a script or a text, the first such line. */
  readonly line?: string;
}

/** Puts a derivation's uses into words. Make one for all the inputs of `user`. */
export function wordingFor(user: Dependency): (needed: Dependency, use: Use) => Wording {
  if (user.record === undefined) return () => ({ how: user.path === "" ? "" : "text" });
  const settings = withBuilder(user.record);
  const isUnit = UNIT.test(user.name);
  return (needed, use) => {
    const stems = outputPathsOf(needed).map(stemOf);
    const lineIn = (name: string): string | undefined => {
      const lines = settings.get(name)?.split("\n") ?? [];
      const naming = lines.length > 1 ? lines.filter((line) => stems.some((stem) => line.includes(stem))) : [];
      return (naming.find((line) => line.startsWith("ExecStart=")) ?? naming[0])?.trim();
    };
    const word = (name: string): string => {
      if (name === "buildCommand") return "build script";
      if (settings.has("pathsToLink") && (name === "chosenOutputs" || name === "pkgs")) return "paths";
      if (name !== "text") return readable(name);
      const key = isUnit ? /^(\w+)=/.exec(lineIn(name) ?? "")?.[1] : undefined;
      return key ? `unit's ${key}` : isSet(settings, "executable") ? "script" : "text";
    };
    const line = use.settings.map(lineIn).find(Boolean);
    const words = [...use.settings.slice(0, MAX_NAMES).map(word), ...(use.settings.length > MAX_NAMES ? ["…"] : [])];
    return { how: words.join(", ") || "a string's context", line: line && readable(line) };
  };
}
