import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

/** The XDG specification says to ignore a variable that is empty or relative. */
function xdgFolder(variable: string, fallback: string): string {
  const value = process.env[variable];
  return join(value !== undefined && isAbsolute(value) ? value : join(homedir(), fallback), "nixplore");
}

/** Holds only what can be made again. */
export const cacheFolder = (): string => xdgFolder("XDG_CACHE_HOME", ".cache");

/** Holds the user's settings. */
export const configFolder = (): string => xdgFolder("XDG_CONFIG_HOME", ".config");

/** Holds bookmarks and history. */
export const stateFolder = (): string => xdgFolder("XDG_STATE_HOME", ".local/state");
