// Mistakes of the kinds that people ask about in public, for the "standard" template of nix-starter-configs.

export const USER = "your-username";

/** Where a line is planted: after the first line of `file` that matches. */
export const SPOTS = {
  system: { file: "nixos/configuration.nix", after: /^ {2}networking\.hostName/ },
  imports: { file: "nixos/configuration.nix", after: /^ {2}imports = \[/ },
  hardware: { file: "nixos/hardware-configuration.nix", after: /^ {2}boot\.loader/ },
  home: { file: "home-manager/home.nix", after: /^ {2}programs\.git\.enable/ },
  overlay: { file: "overlays/default.nix", after: /^ {2}modifications =/ },
};

export interface Mistake {
  readonly kind: string;
  readonly name: string;
  readonly spot: keyof typeof SPOTS;
  /** Of several lines, the one that starts with `>` is the mistake. */
  readonly text: string;
  /** What Nix's own message must say, which proves that this mistake was met and no other. */
  readonly says: RegExp;
  /** Below `config`. A part of the system, where the whole would only take longer to reach the same failure. */
  readonly attribute?: string;
  /** Lines that are right, and that the mistake needs. */
  readonly beside?: Partial<Record<keyof typeof SPOTS, string>>;
  /** New files that git does not track. */
  readonly untracked?: Record<string, string>;
}

const PATH = "system.path.drvPath";
const HOME_PATH = `home-manager.users.${USER}.home.path.drvPath`;
const RECURSION = /infinite recursion/;

type Row = [name: string, spot: Mistake["spot"], text: string, says: RegExp, rest?: Partial<Mistake>];

// biome-ignore format: a table
const BY_KIND: Record<string, Row[]> = {
  language: [
    ["missing semicolon", "system", 'time.timeZone = "UTC" }', /syntax error/],
    ["package without pkgs", "system", "environment.systemPackages = [ htop ];", /undefined variable/],
    ["misspelled package", "system", "environment.systemPackages = with pkgs; [\ngit\n>firefx\n];", /undefined variable/, { attribute: PATH }],
    ["removed package", "home", "home.packages = [ pkgs.nerdfonts ];", /nerdfonts/, { attribute: HOME_PATH }],
    ["number in a string", "system", 'environment.etc.ports.text = \'\'\nssh\n>${builtins.head config.services.openssh.ports}\n\'\';', /cannot coerce an integer/, { attribute: "environment.etc.ports.source.drvPath" }],
    ["unknown argument of override", "system", "environment.systemPackages = [ (pkgs.htop.override { withGui = true; }) ];", /unexpected argument/, { attribute: PATH }],
    ["overlay on a package of the bootstrap", "overlay", "pcre2 = prev.pcre2.overrideAttrs { nativeBuildInputs = [ final.git ]; };", /unexpected argument/, { attribute: PATH }],
    ["absolute path in a flake", "system", "users.motd = builtins.readFile /etc/motd;", /forbidden in pure/, { attribute: "users.motd" }],
  ],
  imports: [
    ["file that does not exist", "imports", "./desktop.nix", /does not exist/],
    ["file that git does not track", "imports", "./new.nix", /not tracked|does not exist/, { untracked: { "nixos/new.nix": "{ }" } }],
    ["home-manager's module in NixOS", "imports", "../home-manager/home.nix", /option `(home|programs\.home-manager)' does not exist/],
  ],
  "unknown option": [
    ["misspelled option", "system", "services.opensh.enable = true;", /does not exist/],
    ["NixOS option in home-manager", "home", "environment.systemPackages = [ pkgs.htop ];", /does not exist/, { attribute: HOME_PATH }],
    ["misspelled option of a submodule", "system", 'users.users.guest = {\nisNormalUser = true;\n>extraGroup = [ "audio" ];\n};', /does not exist/, { attribute: "users.users.guest.name" }],
    ["removed option", "system", "sound.enable = true;", /no longer has any effect/],
  ],
  "wrong type": [
    ["string for a port", "system", 'networking.firewall.allowedTCPPorts = [\n80\n>"443"\n];', /is not of type/, { attribute: "networking.firewall.allowedTCPPorts" }],
    ["string for a package", "home", 'home.packages = [ "ripgrep" ];', /is not of type/, { attribute: HOME_PATH }],
    ["override without parentheses", "system", "environment.systemPackages = [ pkgs.htop.override { } ];", /is not of type/, { attribute: PATH }],
    ["value for a set of options", "system", "services.printing = true;", /rather than an attribute set/],
    ["string for a condition", "system", 'services.fstrim.enable = lib.mkIf "yes" true;', /non-Boolean/, { attribute: "services.fstrim.enable" }],
  ],
  conflict: [
    ["two of my files", "hardware", 'networking.hostName = "laptop";', /conflicting definition/, { attribute: "networking.hostName" }],
    ["my file and a module", "system", 'users.users.root.home = "/home/root";', /conflicting definition/, { attribute: "users.users.root.home" }],
    ["two modules that I enable", "system", "services.displayManager.sddm.enable = true;\n>services.desktopManager.plasma6.enable = true;\nprograms.seahorse.enable = true;", /conflicting definition/, { attribute: "programs.ssh.askPassword" }],
  ],
  recursion: [
    ["option that reads itself", "system", 'networking.search = config.networking.search ++ [ "lan" ];', RECURSION, { attribute: "networking.search" }],
    ["config in imports", "imports", "(if config.services.openssh.enable then { } else { })", RECURSION],
    ["if in place of mkIf", "imports", "({ config, ... }: {\n>config = if config.services.openssh.enable then { services.fail2ban.enable = true; } else { };\n})", RECURSION],
    ["final in place of prev", "overlay", "htop = final.htop.overrideAttrs { doCheck = false; };", RECURSION, { attribute: PATH, beside: { system: "environment.systemPackages = [ pkgs.htop ];" } }],
    ["overlay that closes a circle of packages", "overlay", "jq = prev.jq.overrideAttrs { nativeBuildInputs = [ final.yq ]; };", RECURSION, { attribute: PATH, beside: { system: "environment.systemPackages = [ pkgs.jq ];" } }],
  ],
  "refused package": [
    ["unfree", "system", "environment.systemPackages = with pkgs; [\ngit\n>unrar\n];", /unfree/, { attribute: PATH }],
    ["unfree in home-manager", "home", "home.packages = [ pkgs.discord ];", /unfree/, { attribute: HOME_PATH }],
    ["unfree through a module", "system", "programs._1password.enable = true;", /unfree/, { attribute: PATH }],
    ["unfree through home-manager's module", "home", "programs.vscode.enable = true;", /unfree/, { attribute: HOME_PATH }],
    ["insecure dependency", "system", "environment.systemPackages = [ pkgs.nheko ];", /insecure/, { attribute: PATH }],
    ["another platform", "home", "home.packages = [ pkgs.iterm2 ];", /not available on the requested/, { attribute: HOME_PATH }],
  ],
  assertion: [
    ["user of no kind", "system", 'users.users.backup.home = "/var/backup";', /Failed assertions/],
    ["shell that is not enabled", "system", "users.users.root.shell = pkgs.zsh;", /Failed assertions/],
    ["two services that exclude each other", "system", "services.power-profiles-daemon.enable = true;\n>services.tlp.enable = true;", /Failed assertions/],
  ],
  warning: [
    ["deprecated attribute", "home", "home.sessionVariables.ARCH = pkgs.system;", /has been renamed/, { attribute: `home-manager.users.${USER}.home.sessionVariables.ARCH` }],
    ["renamed package", "system", "environment.systemPackages = with pkgs; [\ngit\n>asciinema_3\n];", /'asciinema_3' has been renamed/, { attribute: PATH }],
    ["renamed option", "home", 'programs.git.userName = "Ann";', /has been renamed/, { attribute: "system.build.toplevel.name" }],
  ],
};

export const MISTAKES: Mistake[] = Object.entries(BY_KIND).flatMap(([kind, rows]) =>
  rows.map(([name, spot, text, says, rest]) => ({ kind, name, spot, text, says, ...rest })),
);
