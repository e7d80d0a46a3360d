# The package set that nixplore opens when it is given nothing else. It is shaped like a tiny nixpkgs.
let
  lib = import ./lib.nix;
  kitchen = lib.makeExtensible (import ./packages.nix { inherit lib; });
in
kitchen
// {
  "0-welcome" = ''
    Welcome to nixplore.

    j and k move, l opens, h closes, and / filters.
    The last line is the selector of the cursor: yp copies it.
    ? lists every key, and q quits.

    To explore nixpkgs, give it as the target:
      nixplore nixpkgs         fetches it, no Nix needed
      nixplore -f ~/nixpkgs    opens a checkout
  '';

  inherit lib;

  # The same set under an overlay. Mark `teapot` with d, then press d on `withOverlay.teapot`.
  withOverlay = kitchen.extend (
    final: prev: {
      kettle = prev.kettle.override { withWhistle = false; };
    }
  );

  # One package with one argument changed. Press a on `teapot.override` to try your own.
  bigTeapot = kitchen.teapot.override { cups = 12; };

  menu = [
    {
      name = "sencha";
      celsius = 75;
      minutes = 1.5;
    }
    {
      name = "assam";
      celsius = 100;
      minutes = 4;
      goesWith = [
        "milk"
        "toast"
      ];
    }
  ];

  samovar = throw "samovar was removed from this set; use teapot instead";
}
