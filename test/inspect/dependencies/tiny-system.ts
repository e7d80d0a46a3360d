// A configuration shaped like NixOS with home-manager inside, made of bare derivations so that it takes no time.
import { join } from "node:path";
import { scratch } from "../../support/cli.ts";
import { nixpkgs } from "../../support/outside.ts";

export const PACKAGES = `rec {
  make = name: attrs: derivation ({ inherit name; builder = "/bin/sh"; system = "x86_64-linux"; } // attrs);
  package = pname: attrs: make "\${pname}-1.0" ({ inherit pname; version = "1.0"; } // attrs);
  profile = name: paths: make name { __structuredAttrs = true; pathsToLink = [ "/" ]; chosenOutputs = paths; };
  file = name: text: make name { inherit text; buildCommand = "mv $textPath $out"; };
  libc = package "libc" { outputs = [ "out" "dev" ]; };
  compiler = package "compiler" { buildInputs = [ libc.dev ]; };
  zlib = package "zlib" { buildInputs = [ libc ]; nativeBuildInputs = [ compiler ]; };
  png = package "png" { buildInputs = [ zlib ]; };
  viewer = package "viewer" { buildInputs = [ png ]; nativeBuildInputs = [ compiler ]; };
  ping = package "ping" { };
  nano = package "nano" { };
  rsync = package "rsync" { };
  httpd = package "httpd" { };
  git = package "git" { };
  either = package "either" { };
  driver = package "driver" { };
  refused = package "refused" { } // { drvPath = throw "refused"; outPath = throw "refused"; };
}`;

const BASE = `{ config, lib, pkgs, ... }: with lib; let
  list = default: mkOption { type = types.listOf types.raw; inherit default; };
  flag = default: mkOption { type = types.bool; inherit default; };
  each = module: mkOption { type = types.attrsOf (types.submodule module); default = { }; };
in {
  options = {
    system.build = mkOption { type = types.lazyAttrsOf types.raw; };
    environment = { systemPackages = list [ ]; defaultPackages = list [ pkgs.rsync ]; };
    programs = { ping.enable = flag false; nano.enable = flag true; a = flag false; b = flag false; };
    services = { httpd.enable = flag false; desktop.enable = flag false; };
    systemd.services = each { options.ExecStart = mkOption { type = types.str; }; };
    home-manager.users = each { imports = [ ./home.nix ]; _module.args = { inherit pkgs; }; };
  };
  config = mkMerge [
    (mkIf config.programs.ping.enable { environment.systemPackages = [ pkgs.ping ]; })
    { environment.systemPackages = optional config.programs.nano.enable pkgs.nano; }
    { environment.systemPackages = config.environment.defaultPackages; }
    (mkIf (config.programs.a || config.programs.b) { environment.systemPackages = [ pkgs.either ]; })
    (mkIf config.services.desktop.enable { services.httpd.enable = true; })
    (mkIf config.services.httpd.enable {
      systemd.services.httpd.ExecStart = "\${pkgs.httpd}/bin/httpd -c \${pkgs.file "httpd.conf" "Listen 80\\n"}";
    })
    { system.build.toplevel = pkgs.make "system" {
      buildCommand = toString (
        [ (pkgs.profile "system-path" config.environment.systemPackages) ]
        ++ mapAttrsToList (name: unit: pkgs.file "unit-\${name}.service" "[Service]\\nExecStart=\${unit.ExecStart}") config.systemd.services
        ++ mapAttrsToList (_: user: user.home.activationPackage) config.home-manager.users);
    }; }
  ];
}`;

const HARDWARE = "{ pkgs, ... }: { environment.systemPackages = [ pkgs.driver ]; }";

const HOME = `{ config, lib, pkgs, ... }: with lib; {
  options.home = { packages = mkOption { type = types.listOf types.raw; default = [ ]; }; activationPackage = mkOption { }; };
  options.programs.git.enable = mkEnableOption "git";
  config.home.packages = mkIf config.programs.git.enable [ pkgs.git ];
  config.home.activationPackage = pkgs.make "generation" { buildCommand = pkgs.profile "home-manager-path" config.home.packages; };
}`;

/** A flake whose host `h` is that system, with the module of another input among its `modules`. */
export function tinyFlake(): string {
  const base = scratch({ "packages.nix": PACKAGES, "base.nix": BASE, "home.nix": HOME });
  const hardware = scratch({ "default.nix": HARDWARE });
  const flake = `{
    inputs.base = { url = "path:${base}"; flake = false; };
    inputs.hardware = { url = "path:${hardware}"; flake = false; };
    outputs = inputs: { nixosConfigurations.h = (import ${nixpkgs}/lib).evalModules {
      specialArgs.pkgs = import "\${inputs.base}/packages.nix";
      modules = [ "\${inputs.base}/base.nix" "\${inputs.hardware}/default.nix" ];
    }; };
  }`;
  return scratch({ "flake.nix": flake });
}

/** A folder whose default.nix is that system, with `mine` as mine.nix. Its other modules are another project. */
export function tinySystem(mine: string): string {
  const outside = scratch({
    "flake.nix": "",
    "packages.nix": PACKAGES,
    "base.nix": BASE,
    "home.nix": HOME,
    "hardware.nix": HARDWARE,
  });
  const system = `(import ${nixpkgs}/lib).evalModules {
    specialArgs = { pkgs = import ${outside}/packages.nix; hardware = ${outside}/hardware.nix; };
    modules = [ ${join(outside, "base.nix")} ./mine.nix ];
  }`;
  return scratch({ "default.nix": system, "mine.nix": mine });
}
