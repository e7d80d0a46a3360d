/** The files behind `<nix/…>`, which Nix has built in. */

export const CORE_FOLDER = "/__corepkgs__";

/** The derivation's attributes decide its store path, so they are exactly those that Nix's own fetcher takes. */
const FETCHURL = `
/** A download that Nix makes itself, with no tools from the store. Give its hash as \`hash\`, in SRI form. */
{ url, name ? baseNameOf (toString url), executable ? false, unpack ? false, impure ? false, system ? ""
, hash ? "", sha512 ? "", sha1 ? "", md5 ? "", sha256 ? "", outputHash ? null, outputHashAlgo ? null
}@args:
let
  given = builtins.filter (pair: pair.outputHash != "") [
    { outputHashAlgo = ""; outputHash = hash; }
    { outputHashAlgo = "sha512"; outputHash = sha512; }
    { outputHashAlgo = "sha1"; outputHash = sha1; }
    { outputHashAlgo = "md5"; outputHash = md5; }
  ];
  chosen = given.[0] or { outputHashAlgo = "sha256"; outputHash = sha256; };
  pin = {
    outputHash = args.outputHash or chosen.outputHash;
    outputHashAlgo = args.outputHashAlgo or chosen.outputHashAlgo;
  };
in
derivation ((if impure then { __impure = true; } else pin) // {
  inherit executable name unpack url;
  builder = "builtin:fetchurl";
  impureEnvVars = map (scheme: scheme + "_proxy") [ "http" "https" "ftp" "all" "no" ];
  outputHashMode = if !unpack && !executable then "flat" else "recursive";
  preferLocalBuild = true;
  system = "builtin";
  urls = [ url ];
})
`;

export const CORE_FILES: ReadonlyMap<string, string> = new Map([[`${CORE_FOLDER}/fetchurl.nix`, FETCHURL]]);
