// The settings of nix.conf that bear on fetching, read from the places that Nix reads them from.
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface NetworkSettings {
  readonly attempts: number;
  readonly connectSeconds: number;
  readonly stalledSeconds: number;
  readonly certificates?: string;
  readonly netrc: string;
}

export interface NixSettings {
  readonly network: NetworkSettings;
  /** From `host` or `host/owner` to a token. */
  readonly accessTokens: ReadonlyMap<string, string>;
  /** For how long an answer that may change is used without asking again. */
  readonly ttlSeconds: number;
  readonly localRegistries: readonly string[];
  /** A URL, a path, or empty for none. */
  readonly globalRegistry: string;
  /** The folders under which a `/nix/store` may stand. */
  readonly storeRoots: readonly string[];
  /** Stands in for `NIX_PATH` where that is not set. */
  readonly nixPath: readonly string[];
  /** The entries that end every search path, where their folders exist. */
  readonly channels: readonly string[];
}

const MAX_INCLUDE_DEPTH = 8;

export function readOptionalFile(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

function applyConfig(values: Map<string, string>, text: string | undefined, folder: string, depth = 0): void {
  for (const line of (text ?? "").split("\n")) {
    const [name, second, ...rest] = line.replace(/#.*/, "").trim().split(/\s+/);
    if (/^!?include$/.test(name) && second !== undefined && depth < MAX_INCLUDE_DEPTH) {
      const path = resolve(folder, second);
      applyConfig(values, readOptionalFile(path), dirname(path), depth + 1);
    } else if (second === "=") {
      const base = name.replace(/^extra-/, "");
      const before = base === name ? [] : [values.get(base) ?? ""];
      values.set(base, [...before, ...rest].join(" ").trim());
    }
  }
}

/** A store given as a folder keeps its objects below it, and so does Nix by itself where it may not create /nix. */
function storeRootsOf(store: string, dataHome: string): string[] {
  const root = /^(?:local:\/\/)?(\/[^?]*)/.exec(store) ?? /^local(?::\/\/)?\?(?:.*&)?root=([^&]+)/.exec(store);
  return root === null ? ["/", join(dataHome, "nix/root")] : [root[1], "/"];
}

export function readNixSettings(env: Environment): NixSettings {
  const home = env.HOME || homedir();
  const systemFolder = env.NIX_CONF_DIR || "/etc/nix";
  const userFolder = env.NIX_CONFIG_HOME || join(env.XDG_CONFIG_HOME || join(home, ".config"), "nix");
  const sharedFolders = (env.XDG_CONFIG_DIRS || "/etc/xdg").split(":").map((folder) => join(folder, "nix"));
  const userFiles =
    env.NIX_USER_CONF_FILES?.split(":") ?? [userFolder, ...sharedFolders].map((folder) => join(folder, "nix.conf"));

  const values = new Map<string, string>();
  for (const file of [join(systemFolder, "nix.conf"), ...userFiles.reverse()]) {
    applyConfig(values, readOptionalFile(file), dirname(file));
  }
  applyConfig(values, env.NIX_CONFIG, ".");

  const count = (name: string, fallback: number): number => {
    const text = values.get(name) ?? "";
    return /^\d+$/.test(text) ? Number(text) : fallback;
  };
  const words = (name: string): string[] | undefined => values.get(name)?.split(" ").filter(Boolean);
  const tokens = (words("access-tokens") ?? []).map((word) => word.split(/=(.*)/));
  const rootChannels = join(env.NIX_STATE_DIR || "/nix/var/nix", "profiles/per-user/root/channels");
  const userChannels =
    values.get("use-xdg-base-directories") === "true"
      ? join(env.XDG_STATE_HOME || join(home, ".local/state"), "nix/defexpr/channels")
      : join(home, ".nix-defexpr/channels");

  return {
    network: {
      attempts: count("download-attempts", 5),
      connectSeconds: count("connect-timeout", 0) || 15,
      stalledSeconds: count("stalled-download-timeout", 0) || 30,
      certificates: values.get("ssl-cert-file") || env.NIX_SSL_CERT_FILE || env.SSL_CERT_FILE,
      netrc: values.get("netrc-file") ?? join(systemFolder, "netrc"),
    },
    accessTokens: new Map(tokens.filter(([, token]) => token).map(([scope, token]) => [scope, token])),
    ttlSeconds: count("tarball-ttl", 3600),
    localRegistries: [userFolder, systemFolder].map((folder) => join(folder, "registry.json")),
    globalRegistry: values.get("flake-registry") ?? "https://channels.nixos.org/flake-registry.json",
    storeRoots: storeRootsOf(
      values.get("store") ?? env.NIX_REMOTE ?? "",
      env.XDG_DATA_HOME || join(home, ".local/share"),
    ),
    nixPath: words("nix-path") ?? [],
    channels: [userChannels, `nixpkgs=${rootChannels}/nixpkgs`, rootChannels],
  };
}
