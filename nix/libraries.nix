# The archives that the build needs, by their place in node_modules. All comes from package-lock.json, so no hash is
# kept by hand, and npm knows the registry.
{
  lib,
  stdenvNoCC,
  runCommand,
  nodejs,
  cacert,
}:
let
  inherit (lib.importJSON ../package-lock.json) packages;

  # These only check the code, and are most of the bytes.
  isTool =
    name:
    lib.hasPrefix "@types/" name
    || lib.elem name [
      "@biomejs/biome"
      "@lydell/node-pty"
      "@xterm/headless"
      "fast-check"
      "ink-testing-library"
      "typescript"
      "vitest"
    ];

  # Where Node finds `name` from the package at `place`: the nearest node_modules that has it.
  find =
    place: name:
    let
      here = lib.removePrefix "/" "${place}/node_modules/${name}";
      outer = lib.match "(.*)/node_modules/.*" place;
    in
    if packages ? ${here} || place == "" then here else find (if outer == null then "" else lib.head outer) name;

  platform = stdenvNoCC.buildPlatform.node;
  runsHere =
    place:
    lib.elem platform.platform (packages.${place}.os or [ platform.platform ])
    && lib.elem platform.arch (packages.${place}.cpu or [ platform.arch ]);

  needs = place: names: map (key: { inherit key; }) (lib.filter runsHere (map (find place) names));

  needed = lib.genericClosure {
    startSet = needs "" (lib.filter (name: !isTool name) (lib.attrNames packages."".devDependencies));
    operator =
      { key }:
      needs key (lib.attrNames (packages.${key}.dependencies or { } // packages.${key}.optionalDependencies or { }));
  };

  fetch =
    place:
    let
      inherit (packages.${place}) version integrity;
      name = packages.${place}.name or (lib.last (lib.splitString "node_modules/" place));
    in
    runCommand (lib.strings.sanitizeDerivationName "npm-${name}-${version}.tgz")
      {
        nativeBuildInputs = [
          nodejs
          cacert
        ];
        outputHash = integrity;
        outputHashMode = "flat";
        impureEnvVars = lib.fetchers.proxyImpureEnvVars ++ [ "npm_config_registry" ];
      }
      ''
        HOME=$TMPDIR npm pack --silent --no-update-notifier ${lib.escapeShellArg "${name}@${version}"}
        mv -- *.tgz "$out"
      '';
in
lib.genAttrs (map ({ key }: key) needed) fetch
