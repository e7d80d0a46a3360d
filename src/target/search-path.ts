// The search path as Nix makes it: `-I`, then `NIX_PATH` or the `nix-path` setting, then the channels.
import { existsSync } from "node:fs";
import { Configuration } from "../host/settings/configuration.ts";

export interface Entry {
  readonly prefix: string;
  readonly path: string;
}

export const NIXOS_FOLDER = "/etc/nixos";

/** A colon parts the entries, except in a URL's scheme and port, `channel:` and `flake:`. */
const NIX_PATH_ENTRY =
  /(?:[^:=]*=)?(?:channel:|(?:flake:)?[a-z][a-z0-9+]*:\/\/(?:[^/:]*:\d+(?=\/))?|flake:(?:(?:github|gitlab|sourcehut|path):)?)?[^:]+/g;

function toEntry(text: string): Entry {
  const [, prefix = "", path] = /^(?:([^:=]*)=)?(.*)$/s.exec(text) ?? [];
  return { prefix, path };
}

/** `forNixos` adds the usual `<nixos-config>`, which `sudo` and scripts tend to lose. */
export function searchPathOf(
  includes: readonly string[],
  forNixos = false,
  configuration = new Configuration(process.env),
): Entry[] {
  const { nixPath, channels, evaluation } = configuration.settings;
  const variable = configuration.isOnCommandLine("nix-path") ? undefined : process.env.NIX_PATH;
  const given = [...(variable?.match(NIX_PATH_ENTRY) ?? []), ...nixPath];
  const defaults = [
    ...(evaluation.restricted ? [] : channels),
    ...(forNixos ? [`nixos-config=${NIXOS_FOLDER}/configuration.nix`] : []),
  ];
  return [...[...includes, ...given].map(toEntry), ...defaults.map(toEntry).filter(({ path }) => existsSync(path))];
}
