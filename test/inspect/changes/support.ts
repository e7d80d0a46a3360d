// Small stand-ins for packages and for a NixOS system, which evaluate in a moment.
import { afterEach, beforeEach } from "vitest";
import { nixpkgs } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";

/** `box.current` is a new sandbox for each test. */
export function sandboxes() {
  const box = { current: undefined as unknown as Sandbox };
  beforeEach(async () => {
    box.current = await Sandbox.create();
  });
  afterEach(() => box.current.remove());
  return box;
}

export const BUILDERS = `rec {
  make = name: attrs: derivation ({ inherit name; system = "any"; builder = "sh"; } // attrs);
  writeText = name: text: make name { inherit text; passAsFile = [ "text" ]; buildCommand = ''mv "$textPath" "$out"''; };
}`;

/** A function from modules to a system that declares what NixOS is known by. It needs only `lib`. */
export const SYSTEM = `modules: let
  lib = import ${nixpkgs}/lib;
  inherit (${BUILDERS}) make writeText;
  inherit (lib) mkOption mkIf types;
  pkgs = rec { ssl = make "ssl-3.0" { }; web = make "web-1.0" { inherit ssl; }; top = make "top-2" { }; old = make "top-1" { }; };
in lib.evalModules { modules = modules ++ [ ({ config, ... }: {
  _file = "/nix/store/00000000000000000000000000000000-base/base.nix";
  options = {
    system.build = mkOption { type = types.lazyAttrsOf types.raw; };
    environment.systemPackages = mkOption { type = types.listOf types.package; default = [ ]; };
    environment.etc = mkOption { default = { }; type = types.attrsOf (types.submodule ({ name, config, ... }: { options = {
      text = mkOption { type = types.lines; };
      source = mkOption { type = types.path; default = writeText "etc-\${name}" config.text; };
    }; })); };
    ports = mkOption { type = types.listOf types.int; default = [ ]; };
    extra = mkOption { type = types.attrs; default = { }; };
    web = { enable = lib.mkEnableOption "web"; port = mkOption { type = types.int; default = 80; }; };
    db.slow = mkOption { default = throw "an option that the system does not read was evaluated"; };
  };
  config = lib.mkMerge [
    (mkIf config.web.enable {
      ports = [ config.web.port ];
      environment.etc."web.conf".text = "run \${pkgs.web}\\nport \${toString config.web.port}";
    })
    { _module.args = { inherit pkgs; };
      environment.etc.firewall.text = lib.concatMapStrings (port: "allow \${toString port}\\n") config.ports;
      system.build.toplevel = make "nixos-system-1" {
        path = make "system-path" { paths = config.environment.systemPackages; pathsToLink = "/"; };
        etc = make "etc" { files = lib.mapAttrsToList (_: file: "\${file.source}") config.environment.etc; pathsToLink = "/"; };
      };
    }
  ];
}) ]; }`;

export const text = (...lines: string[]) => `${lines.join("\n")}\n`;
