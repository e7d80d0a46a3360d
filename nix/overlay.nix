final: _: { nixplore = final.callPackage ./package.nix { }; }
