// The settings in force: Nix's files, then the command line, then what the opened flake asks for and may have.
import type { Assignment } from "../../../evaluator/host/settings.ts";
import { type Environment, readNixConf, readOptionalFile, savedTrust, trustFile } from "./nix-conf.ts";
import { type NixSettings, settingsFrom } from "./nix-settings.ts";
import { OTHER_SETTINGS } from "./other-settings.ts";
import { baseNameOf, SettingValues } from "./values.ts";

export class Configuration {
  settings: NixSettings;
  /** What the user should hear about their settings. */
  readonly warnings: readonly string[];
  /** What a run of the installed Nix must be told, as it reads the files itself. */
  overrides: readonly Assignment[];
  private readonly files: readonly Assignment[];
  private readonly honoured: ReadonlySet<string>;

  constructor(
    private readonly env: Environment,
    private readonly options: readonly Assignment[] = [],
  ) {
    // `NIX_PATH` replaces what the files say of the search path, but not what the command line says.
    this.files = readNixConf(env).filter(([name]) => env.NIX_PATH === undefined || baseNameOf(name) !== "nix-path");
    const values = new SettingValues([...this.files, ...options]);
    this.settings = settingsFrom(values, env);
    this.honoured = values.asked;
    this.overrides = options;
    const isKnown = (name: string): boolean => values.asked.has(name) || OTHER_SETTINGS.has(name);
    const unknown = options.filter(([name]) => !isKnown(baseNameOf(name)));
    this.warnings = [...values.problems, ...unknown.map(([name]) => `unknown setting '${name}'`)];
  }

  isOnCommandLine(name: string): boolean {
    return this.options.some(([given]) => given === name);
  }

  /** Applies a flake's `nixConfig` as far as Nix would without asking. Gives warnings for what matters and is left out. */
  applyFlake(wanted: readonly Assignment[]): string[] {
    const trustOf = savedTrust(this.env);
    const isTrusted = (setting: Assignment): boolean =>
      this.settings.acceptFlakeConfig || setting[0] === "flake-registry" || trustOf(setting) === true;
    const undecided = wanted.filter((setting) => !isTrusted(setting) && trustOf(setting) === undefined);
    this.overrides = [...this.options, ...wanted.filter(isTrusted)];
    this.settings = this.with([]);
    // Many flakes ask for what is so already, such as the feature `flakes`.
    const matters = (setting: Assignment): boolean =>
      this.honoured.has(baseNameOf(setting[0])) && effectOf(this.with([setting])) !== effectOf(this.settings);
    const advice = "pass '--option accept-flake-config true' to trust it";
    return undecided
      .filter(matters)
      .map(([name]) => `ignoring untrusted flake configuration setting '${name}'; ${advice}`);
  }

  /** Equal whenever the settings can make no difference to a value or a warning. It holds no token. */
  key(): string {
    const { settings, env } = this;
    const { acceptFlakeConfig, localRegistries, channels } = settings;
    const trust = readOptionalFile(trustFile(env));
    return JSON.stringify([effectOf(settings), acceptFlakeConfig, localRegistries, channels, trust, this.warnings]);
  }

  private with(more: readonly Assignment[]): NixSettings {
    return settingsFrom(new SettingValues([...this.files, ...this.overrides, ...more]), this.env);
  }
}

/** Flakes are always on here, whatever the features say. */
function effectOf(settings: NixSettings): string {
  const { evaluation, system, pureEval, allowDirty, warnDirty, globalRegistry, stores, nixPath } = settings;
  const features = evaluation.features.filter((name) => !["flakes", "nix-command", "fetch-tree"].includes(name));
  const rest = [system, pureEval, allowDirty, warnDirty, globalRegistry, stores, nixPath];
  return JSON.stringify([{ ...evaluation, features }, ...rest]);
}
