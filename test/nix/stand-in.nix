# nixpkgs without its binary cache: the real stdenv and setup hooks, over the programs of this machine.
{
  nixpkgs,
  # Folders whose bin/ holds the usual tools.
  roots,
  bash,
  # A folder with node and npm in it.
  lent,
  git,
}:
let
  lend =
    pkgs: name: links:
    pkgs.runCommand name { meta.mainProgram = builtins.head (builtins.attrNames links); } ''
      mkdir -p $out/bin
      ${pkgs.lib.concatLines (pkgs.lib.mapAttrsToList (program: path: "ln -s ${path} $out/bin/${program}") links)}
    '';
  nothing = pkgs: name: pkgs.runCommand name { } "mkdir -p $out/bin";
in
import nixpkgs {
  config = { };
  stdenvStages =
    {
      localSystem,
      config,
      overlays,
      ...
    }:
    [
      (_: {
        inherit config overlays;
        stdenv = (import nixpkgs { inherit localSystem config; }).stdenvNoCC.override {
          name = "stand-in";
          shell = bash;
          initialPath = roots;
          extraNativeBuildInputs = [ ];
          allowedRequisites = null;
          disallowedRequisites = [ ];
          overrides = _: _: { };
          preHook = "";
        };
      })
    ];
  overlays = [
    (pkgs: _: {
      runtimeShell = bash;
      nodejs = lend pkgs "nodejs" { npm = "${lent}/npm"; };
      nodejs-slim = lend pkgs "nodejs-slim" { node = "${lent}/node"; };
      gitMinimal = lend pkgs "git" { inherit git; };
      cacert = nothing pkgs "cacert";
      wl-clipboard = nothing pkgs "wl-clipboard";
      xclip = nothing pkgs "xclip";
    })
  ];
}
