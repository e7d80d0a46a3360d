rec {
  /**
    Makes the `configure` flag that turns a feature on or off.

    # Inputs

    `enabled`

    : Whether the feature is wanted.

    `feature`

    : Its name.

    # Type

    ```
    enableFeature :: Bool -> String -> String
    ```

    # Examples

    ```nix
    enableFeature false "whistle"
    => "--disable-whistle"
    ```
  */
  enableFeature = enabled: feature: "--${if enabled then "enable" else "disable"}-${feature}";

  /**
    Makes a derivation named after `pname` and `version`. Changing `meta` does not change its store path.
  */
  mkPackage =
    { pname, version, meta ? { }, ... }@attrs:
    derivation (
      removeAttrs attrs [ "meta" ]
      // {
        name = "${pname}-${version}";
        system = "x86_64-linux";
        builder = "/bin/sh";
        args = [ "-c" "echo $name > $out" ];
      }
    )
    // { inherit meta; };

  /**
    Calls `recipe` with the packages that it names, and lets the result be remade with `override`.
  */
  callPackageWith =
    packages: recipe:
    let
      make = given: recipe given // { override = changes: make (given // changes); };
    in
    make (builtins.intersectAttrs (builtins.functionArgs recipe) packages);

  /**
    Ties a set to itself, and adds `extend`, which applies an overlay `final: prev: { … }`.
  */
  makeExtensible =
    define:
    let
      layered = overlay: final: let prev = define final; in prev // overlay final prev;
      self = define self // { extend = overlay: makeExtensible (layered overlay); };
    in
    self;
}
