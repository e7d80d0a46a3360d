// What a configuration installs: its packages, and its files by the names that they will have.
import type { Bytes } from "../../../../evaluator/base/bytes.ts";
import { attempt } from "../../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../../evaluator/errors/error.ts";
import { NixPath, type Value } from "../../../../evaluator/values/value.ts";
import type { Selector } from "../../../shared/selectors/selector.ts";
import type { Scope } from "../../../target/scope.ts";
import { lastName } from "../../modules/hosts.ts";
import { bytesAttribute, bytesOf } from "../../modules/read.ts";
import { expandBelow, homesIn, packageLists, type Whole } from "../../modules/whole.ts";
import { asItems, attribute, textAttribute } from "../../values/read.ts";
import type { Closure } from "./closure.ts";

/** Options that hold files, and where those go. */
const SYSTEM_FILES = {
  "environment.etc": "/etc/",
  "systemd.units": "/etc/systemd/system/",
  "systemd.user.units": "/etc/systemd/user/",
  "environment.launchDaemons": "/Library/LaunchDaemons/",
  "environment.launchAgents": "/Library/LaunchAgents/",
  "environment.userLaunchAgents": "~/Library/LaunchAgents/",
};

export const FILE_OPTIONS = [...Object.keys(SYSTEM_FILES), "home.file"];

function tryValueAt(scope: Scope, selector: Selector): Value | undefined {
  const value = attempt(() => scope.valueAt(selector));
  return value instanceof NixError ? undefined : value;
}

export function installedNames(scope: Scope, whole: Whole): string[] {
  const packages = packageLists(scope, whole).flatMap((list) => asItems(tryValueAt(scope, list)));
  return packages.flatMap((each) => textAttribute(scope.evaluator, each, "name") ?? []);
}

/** The path in the store of each file. */
export function installedFiles(scope: Scope, whole: Whole, closure: Closure): Map<Bytes, Bytes> {
  const ev = scope.evaluator;
  const sources = [...closure.parts.values()].filter(({ kind }) => kind === "source");
  // home-manager copies a file under a name of its own making.
  const copies = new Map(sources.map(({ path }) => [ev.files.physical(path), path]));
  const storePath = (source: Value | undefined): Bytes | undefined =>
    source instanceof NixPath
      ? copies.get(ev.files.physical(source.path))
      : (bytesOf(ev, source) ?? bytesAttribute(ev, source, "outPath"));
  const filesIn = ({ config }: Whole, option: string, folder: Bytes): [Bytes, Bytes][] =>
    expandBelow(scope, config, `${option}.*`).flatMap((selector) => {
      const entry = tryValueAt(scope, selector);
      if (attribute(ev, entry, "enable") === false) return [];
      const path = storePath(attribute(ev, entry, "source") ?? attribute(ev, entry, "unit"));
      const target = bytesAttribute(ev, entry, "target") ?? lastName(selector) ?? "";
      return path === undefined ? [] : [[target.startsWith("/") ? target : folder + target, path]];
    });
  if (whole.kind === "home-manager") return new Map(filesIn(whole, "home.file", "~/"));
  return new Map([
    ...homesIn(scope, whole).flatMap((home) => filesIn(home, "home.file", `~${lastName(home.config)}/`)),
    ...Object.entries(SYSTEM_FILES).flatMap(([option, folder]) => filesIn(whole, option, folder)),
  ]);
}
