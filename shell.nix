{
  pkgs ? import <nixpkgs> { },
}:
pkgs.mkShellNoCC {
  packages = [
    pkgs.nodejs
    pkgs.gitMinimal
  ];
  # The linter that npm installs is linked against libraries that NixOS keeps elsewhere.
  env.BIOME_BINARY = pkgs.lib.getExe pkgs.biome;
}
