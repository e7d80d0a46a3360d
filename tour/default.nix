# The package set that nixplore opens when it is given nothing else. It is shaped like a tiny nixpkgs.
let
  lib = import ./lib.nix;
  kitchen = lib.makeExtensible (import ./packages.nix { inherit lib; });
in
kitchen
// {
  "0-welcome" = ''
    Welcome to nixplore.

    j and k move, l opens,
    h closes, and / filters.
    yp copies the selector that
    the last line shows.
    E unfolds all of a row.

    Try D on teapot for what it
    needs, and w on spill for
    why it fails. Esc comes back.
    ? finds every key; q quits.

    To fetch and open nixpkgs:
      nixplore nixpkgs
    To open a checkout of it:
      nixplore -f ~/nixpkgs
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

  # w opens the stack of a failure, with each frame's variables.
  spill =
    let
      pour = cups: room: if cups > room then throw "the pot is too small" else cups;
    in
    pour (3 * 4) 6;

  samovar = throw "samovar was removed from this set; use teapot instead";
}
