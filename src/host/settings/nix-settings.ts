// The settings of Nix that bear on evaluating or fetching, with Nix's defaults. docs/settings.md lists them.
import { join } from "node:path";
import type { EvalSettings, Lint } from "../../../evaluator/host/settings.ts";
import { type Environment, nixFolders } from "./nix-conf.ts";
import type { SettingValues } from "./values.ts";

export interface NetworkSettings {
  readonly attempts: number;
  readonly retry: { firstMs: number; whenBusyMs: number; longestMs: number; hasJitter: boolean };
  /** 0 for no limit, as for the next two. */
  readonly connectSeconds: number;
  readonly stalledSeconds: number;
  readonly bytesPerSecond: number;
  /** Undefined for the system's. */
  readonly certificates?: string;
  readonly netrc: string;
  readonly userAgent: string;
}

/** A place where a Nix store may be. */
export interface StorePlace {
  /** The folder under which its `/nix/store` stands. */
  readonly root: string;
  readonly database: string;
}

export interface NixSettings {
  readonly evaluation: EvalSettings;
  readonly system: string;
  /** Undefined where the kind of target decides. */
  readonly pureEval: boolean | undefined;
  readonly acceptFlakeConfig: boolean;
  readonly allowDirty: boolean;
  readonly warnDirty: boolean;
  readonly network: NetworkSettings;
  /** From `host` or `host/owner` to a token. */
  readonly accessTokens: ReadonlyMap<string, string>;
  /** For how long an answer that may change is used without asking again. */
  readonly ttlSeconds: number;
  readonly localRegistries: readonly string[];
  /** A URL, a path, or empty for none. */
  readonly globalRegistry: string;
  readonly stores: readonly StorePlace[];
  /** The `nix-path` setting. */
  readonly nixPath: readonly string[];
  /** The entries that end every search path, where their folders exist. */
  readonly channels: readonly string[];
}

const PROCESSORS: Readonly<Record<string, string>> = { x64: "x86_64", arm64: "aarch64", ia32: "i686", arm: "armv7l" };
const THIS_SYSTEM = `${PROCESSORS[process.arch] ?? process.arch}-${process.platform}`;
const STATE_FOLDER = "/nix/var/nix";
/** Lix's names for features of Nix. */
const FEATURE_NAMES = new Map([["pipe-operator", "pipe-operators"]]);

/** A store given as a folder keeps its objects below it, and so does Nix by itself where it may not create /nix. */
function storesOf(store: string, env: Environment): StorePlace[] {
  const below = (root: string): StorePlace => ({ root, database: join(root, STATE_FOLDER, "db/db.sqlite") });
  const usual = { root: "/", database: join(env.NIX_STATE_DIR || STATE_FOLDER, "db/db.sqlite") };
  const root = /^(?:local:\/\/)?(\/[^?]*)/.exec(store) ?? /^local(?::\/\/)?\?(?:.*&)?root=([^&]+)/.exec(store);
  return root === null ? [usual, below(join(nixFolders(env).data, "root"))] : [below(root[1]), usual];
}

function evaluationOf(values: SettingValues, system: string, env: Environment): EvalSettings {
  const features = [...new Set(values.words("experimental-features").map((name) => FEATURE_NAMES.get(name) ?? name))];
  const lint = (kind: string, otherwise: Lint): Lint =>
    values.choice(`lint-${kind}-literals`, ["ignore", "warn", "fatal"]) ?? otherwise;
  return {
    currentSystem: values.text("eval-system") || system,
    features: features.sort(),
    maxCallDepth: values.count("max-call-depth") ?? 10_000,
    restricted: values.flag("restrict-eval") ?? false,
    allowedUris: values.words("allowed-uris"),
    allowImportFromDerivation: values.flag("allow-import-from-derivation") ?? true,
    traceImportFromDerivation: values.flag("trace-import-from-derivation") ?? false,
    abortOnWarn: values.flag("abort-on-warn") ?? ["1", "true", "yes"].includes(env.NIX_ABORT_ON_WARN ?? ""),
    traceVerbose: values.flag("trace-verbose") ?? false,
    showTrace: values.flag("show-trace") ?? false,
    evalCache: values.flag("eval-cache") ?? true,
    lints: {
      url: lint("url", features.includes("no-url-literals") ? "fatal" : "ignore"),
      "short-path": lint("short-path", values.flag("warn-short-path-literals") ? "warn" : "ignore"),
      "absolute-path": lint("absolute-path", "ignore"),
    },
    useRegistries: values.flag("use-registries") ?? true,
    trustTarballsFromGitForges: values.flag("trust-tarballs-from-git-forges") ?? true,
  };
}

function networkOf(values: SettingValues, env: Environment): NetworkSettings {
  return {
    attempts: values.count("filetransfer-retry-attempts") ?? 5,
    retry: {
      firstMs: values.count("filetransfer-retry-delay") ?? 100,
      // Nix starts at five seconds, which makes more than a minute in all. Here someone is waiting.
      whenBusyMs: values.count("filetransfer-retry-delay-rate-limited") ?? 500,
      longestMs: values.count("filetransfer-retry-max-delay") ?? 60_000,
      hasJitter: values.flag("filetransfer-retry-jitter") ?? true,
    },
    connectSeconds: values.count("connect-timeout") ?? 15,
    stalledSeconds: values.count("stalled-download-timeout") ?? 300,
    bytesPerSecond: (values.count("download-speed") ?? 0) * 1024,
    certificates: values.text("ssl-cert-file") || env.NIX_SSL_CERT_FILE || env.SSL_CERT_FILE || undefined,
    netrc: values.text("netrc-file") ?? join(nixFolders(env).system, "netrc"),
    userAgent: `nixplore ${values.text("user-agent-suffix") ?? ""}`.trim(),
  };
}

export function settingsFrom(values: SettingValues, env: Environment): NixSettings {
  const folders = nixFolders(env);
  const system = values.text("system") || THIS_SYSTEM;
  const tokens = values.words("access-tokens").map((word) => word.split(/=(.*)/));
  const rootChannels = join(env.NIX_STATE_DIR || STATE_FOLDER, "profiles/per-user/root/channels");
  const userChannels = values.flag("use-xdg-base-directories")
    ? join(folders.state, "defexpr/channels")
    : join(folders.home, ".nix-defexpr/channels");
  return {
    evaluation: evaluationOf(values, system, env),
    system,
    pureEval: values.flag("pure-eval"),
    acceptFlakeConfig: values.flag("accept-flake-config") ?? false,
    allowDirty: values.flag("allow-dirty") ?? true,
    warnDirty: values.flag("warn-dirty") ?? true,
    network: networkOf(values, env),
    accessTokens: new Map(tokens.filter(([, token]) => token).map(([scope, token]) => [scope, token])),
    ttlSeconds: values.count("tarball-ttl") ?? 3600,
    localRegistries: [folders.config, folders.system].map((folder) => join(folder, "registry.json")),
    globalRegistry: values.text("flake-registry") ?? "https://channels.nixos.org/flake-registry.json",
    stores: storesOf(values.text("store") ?? env.NIX_REMOTE ?? "", env),
    nixPath: values.words("nix-path"),
    channels: [userChannels, `nixpkgs=${rootChannels}/nixpkgs`, rootChannels],
  };
}
