{
  config,
  lib,
  pkgs,
  ...
}:
let
  cfg = config.programs.nixplore;
  toml = pkgs.formats.toml { };
in
{
  options.programs.nixplore = {
    enable = lib.mkEnableOption "nixplore, a terminal explorer for Nix values";

    package = lib.mkOption {
      type = lib.types.nullOr lib.types.package;
      default = pkgs.callPackage ./package.nix { };
      defaultText = lib.literalMD "nixplore, built with your `pkgs`";
      description = "The package to install, or null to write only the settings.";
    };

    settings = lib.mkOption {
      inherit (toml) type;
      default = { };
      example = {
        theme = "dark";
        keys.quit = [ "x" ];
      };
      description = "What to write to {file}`$XDG_CONFIG_HOME/nixplore/config.toml`.";
    };
  };

  config = lib.mkIf cfg.enable {
    home.packages = lib.optional (cfg.package != null) cfg.package;
    xdg.configFile."nixplore/config.toml" = lib.mkIf (cfg.settings != { }) {
      source = toml.generate "nixplore-config.toml" cfg.settings;
    };
  };
}
