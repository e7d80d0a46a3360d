// Where Nix keeps its configuration, and what the files there assign.
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { Assignment } from "../../../evaluator/host/settings.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

const MAX_INCLUDE_DEPTH = 8;

export function readOptionalFile(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

export function nixFolders(
  env: Environment,
): Record<"home" | "system" | "config" | "cache" | "data" | "state", string> {
  const home = env.HOME || homedir();
  const own = (kind: string, fallback: string): string =>
    env[`NIX_${kind}_HOME`] || join(env[`XDG_${kind}_HOME`] || join(home, fallback), "nix");
  return {
    home,
    system: env.NIX_CONF_DIR || "/etc/nix",
    config: own("CONFIG", ".config"),
    cache: own("CACHE", ".cache"),
    data: own("DATA", ".local/share"),
    state: own("STATE", ".local/state"),
  };
}

function parseConfig(text: string | undefined, folder: string, depth = 0): Assignment[] {
  return (text ?? "").split("\n").flatMap((line): Assignment[] => {
    const [name, second, ...rest] = line.replace(/#.*/, "").trim().split(/\s+/);
    if (second === "=") return [[name, rest.join(" ")]];
    if (!/^!?include$/.test(name) || second === undefined || depth >= MAX_INCLUDE_DEPTH) return [];
    const path = resolve(folder, second);
    return parseConfig(readOptionalFile(path), dirname(path), depth + 1);
  });
}

/** In the order in which they apply: the system's file, the user's, and `NIX_CONFIG`. */
export function readNixConf(env: Environment): Assignment[] {
  const { system, config } = nixFolders(env);
  const shared = (env.XDG_CONFIG_DIRS || "/etc/xdg").split(":").map((folder) => join(folder, "nix"));
  const userFiles = env.NIX_USER_CONF_FILES?.split(":") ?? [config, ...shared].map((each) => join(each, "nix.conf"));
  const files = [join(system, "nix.conf"), ...userFiles.reverse()];
  return [
    ...files.flatMap((file) => parseConfig(readOptionalFile(file), dirname(file))),
    ...parseConfig(env.NIX_CONFIG, "."),
  ];
}

/** What the user has told Nix for good about a flake's setting. Undefined if they were never asked. */
export function savedTrust(env: Environment): (setting: Assignment) => boolean | undefined {
  try {
    const saved = JSON.parse(readOptionalFile(trustFile(env)) ?? "{}");
    return ([name, value]) => (typeof saved?.[name]?.[value] === "boolean" ? saved[name][value] : undefined);
  } catch {
    return () => undefined;
  }
}

export const trustFile = (env: Environment): string => join(nixFolders(env).data, "trusted-settings.json");
