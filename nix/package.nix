{
  lib,
  stdenvNoCC,
  runCommand,
  makeWrapper,
  installShellFiles,
  nodejs,
  nodejs-slim,
  cacert,
  gitMinimal,
  wl-clipboard,
  xclip,
}:
let
  manifest = lib.importJSON ../package.json;
  libraries = import ./libraries.nix {
    inherit
      lib
      stdenvNoCC
      runCommand
      nodejs
      cacert
      ;
  };
  programs = [
    gitMinimal
  ]
  ++ lib.optionals stdenvNoCC.hostPlatform.isLinux [
    wl-clipboard
    xclip
  ];
in
stdenvNoCC.mkDerivation {
  pname = manifest.name;
  inherit (manifest) version;

  src = lib.fileset.toSource {
    root = ../.;
    fileset = lib.fileset.unions [
      ../bin
      ../components
      ../docs
      ../evaluator
      ../scripts
      ../src
      ../tour
      ../package.json
      ../package-lock.json
      ../tsconfig.json
    ];
  };

  # The Node that runs it also builds it: V8 takes only its own bytecode.
  nativeBuildInputs = [
    nodejs-slim
    makeWrapper
    installShellFiles
  ];

  configurePhase = ''
    runHook preConfigure
    ${lib.concatLines (
      lib.mapAttrsToList (place: archive: ''
        mkdir -p ${place}
        tar -xzf ${archive} -C ${place} --strip-components=1 --no-same-owner --delay-directory-restore
      '') libraries
    )}
    chmod -R u+rwX node_modules
    runHook postConfigure
  '';

  buildPhase = ''
    runHook preBuild
    node scripts/setup.js --prepare --rebuild
    node scripts/run.js scripts/man-page.ts > nixplore.1
    for name in bash fish zsh; do node dist/nixplore.cjs completions $name > nixplore.$name; done
    runHook postBuild
  '';

  # The user's own programs come first on PATH.
  installPhase = ''
    runHook preInstall
    mkdir -p $out/lib/nixplore $out/share/doc
    cp -r dist tour package.json $out/lib/nixplore
    cp -r docs $out/share/doc/nixplore
    makeWrapper ${lib.getExe nodejs-slim} $out/bin/nixplore \
      --add-flags $out/lib/nixplore/dist/nixplore.cjs \
      --suffix PATH : ${lib.makeBinPath programs}
    installManPage nixplore.1
    installShellCompletion nixplore.{bash,fish,zsh}
    runHook postInstall
  '';

  # The bytecode was made from these very bytes.
  dontPatchShebangs = true;

  doInstallCheck = true;
  installCheckPhase = ''
    runHook preInstallCheck
    test "$(HOME=$TMPDIR $out/bin/nixplore eval --no-cache -E '6 * 7')" = 42
    runHook postInstallCheck
  '';

  meta = {
    inherit (manifest) description;
    license = lib.licenses.mit;
    mainProgram = "nixplore";
    platforms = lib.platforms.linux ++ lib.platforms.darwin;
  };
}
