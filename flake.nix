{
  description = "A terminal explorer for Nix values, with its own lazy Nix interpreter";

  inputs.nixpkgs.url = "github:NixOS/nixpkgs/nixpkgs-unstable";

  outputs =
    { self, nixpkgs }:
    let
      systems = [
        "x86_64-linux"
        "aarch64-linux"
        "aarch64-darwin"
      ];
      forEachSystem = make: nixpkgs.lib.genAttrs systems (system: make nixpkgs.legacyPackages.${system});
    in
    {
      packages = forEachSystem (pkgs: rec {
        nixplore = import ./default.nix { inherit pkgs; };
        default = nixplore;
      });
      devShells = forEachSystem (pkgs: {
        default = import ./shell.nix { inherit pkgs; };
      });
      overlays.default = import ./nix/overlay.nix;
      homeModules.default = ./nix/home-manager.nix;
    };
}
