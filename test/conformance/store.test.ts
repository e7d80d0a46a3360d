import { failures, values } from "./table.ts";

values([
  [
    '[ note (readFile note) (import note) (scopedImport { a = 2; } (toFile "a" "a + 1")) ]',
    '[ "/nix/store/c48fsp9qzvaaszqj3wc8k0n9zfbki3hq-note" "1" 1 3 ]',
  ],
  ['toFile "n" "${note}"', '"/nix/store/rynip5crlfbxcpwhni92fpq6k1s31cj5-n"'],
  ['placeholder "out"', '"/1rz4g4znpzjwh1xymhjpm42vipw92pr73vdgl6xs1hycac8kf2n9"'],
  [
    "[ drv.drvPath drv.outPath drv.dev.outPath drv.outputName (length drv.all) ]",
    '[ "/nix/store/x0xhypsfhyq10ai0g58x2hnakd1h1573-n.drv" "/nix/store/rmspcyp17w9ak01adpq85jqdprm38wvz-n" "/nix/store/nz900vd3mvm7bj9grhfnhnlhpdq928mf-n-dev" "out" 2 ]',
  ],
  [
    "attrNames drv",
    '[ "all" "builder" "dev" "drvAttrs" "drvPath" "name" "out" "outPath" "outputName" "outputs" "system" "type" ]',
  ],
  ['(derivation { name = "lazy"; system = throw "no"; }).type', '"derivation"'],
  ['attrNames (derivationStrict (recipe // { outputs = [ "a" "b" ]; }))', '[ "a" "b" "drvPath" ]'],
  [
    "derivationStrict (recipe // { a = [ 1 null true 1.5 drv.dev ]; args = [ note ]; })",
    '{ drvPath = "/nix/store/kxn9zqca73kk4m9kwvlfy1mv84f0wfwz-n.drv"; out = "/nix/store/isbgvmrw4ycf3q85mnxbh5c1man170ak-n"; }',
  ],
  [
    "derivationStrict (recipe // { __structuredAttrs = true; a = { b = [ 1.0 drv ]; }; })",
    '{ drvPath = "/nix/store/g4h333bhav3k9z1lba5z9z4vvyar5wn2-n.drv"; out = "/nix/store/79s7lk57p3rkiyl8i3wg4nqm93k6n9l1-n"; }',
  ],
  [
    "derivationStrict (recipe // { __ignoreNulls = true; a = null; })",
    '{ drvPath = "/nix/store/wr1i7p014rsirg48bgmkclzgi393aj0p-n.drv"; out = "/nix/store/8qwygm88qsiwpdycf5hhk51zjbh3kgaa-n"; }',
  ],
  [
    'derivationStrict (recipe // { outputHash = hashString "sha1" ""; outputHashAlgo = "sha1"; })',
    '{ drvPath = "/nix/store/sy8n01rzcdmc9fc6j13nz7rpmaca3cwq-n.drv"; out = "/nix/store/agrcq9hgqdvxrp4whnga2vkh430dgz3v-n"; }',
  ],
  [
    'derivationStrict (recipe // { outputHash = hashString "sha256" ""; outputHashAlgo = "sha256"; outputHashMode = "nar"; })',
    '{ drvPath = "/nix/store/i28v5gjmclgmiyic5axxyjxf3271hsk5-n.drv"; out = "/nix/store/vdw2wjlp20gqdlf42r2ld488b8z5962m-n"; }',
  ],
  [
    "derivationStrict (recipe // { a = drv.drvPath; })",
    '{ drvPath = "/nix/store/1xgc7yjy51w09k8mgjz7vx8qkqf4wj3g-n.drv"; out = "/nix/store/3m2kqw1lqw5jlpx4c1429sfyqpsyir5r-n"; }',
  ],
  [
    'attrValues (getContext "${drv.dev}${drv}${drv.drvPath}${note}")',
    '[ { path = true; } { allOutputs = true; outputs = [ "dev" "out" ]; } ]',
  ],
  [
    "map hasContext [ (substring 0 0 note) (baseNameOf note) (toJSON note) (toXML note) (concatStringsSep note [ ]) ]",
    "[ true true true true true ]",
  ],
  [
    'map hasContext [ (unsafeDiscardStringContext note) (hashString "md5" note) (replaceStrings [ "a" ] [ note ] "b") ]',
    "[ false false false ]",
  ],
  [
    'map hasContext [ (head (split "," note)) (head (split "-" note)) (head (match "(.*)" note)) ]',
    "[ true false false ]",
  ],
  ["attrValues (getContext (unsafeDiscardOutputDependency drv.drvPath))", "[ { path = true; } ]"],
  [
    "attrValues (getContext (addDrvOutputDependencies (unsafeDiscardOutputDependency drv.drvPath)))",
    "[ { allOutputs = true; } ]",
  ],
  ['getContext (appendContext "" (getContext "${drv}${note}")) == getContext "${drv}${note}"', "true"],
  ["attrValues (getContext (storePath (unsafeDiscardStringContext note)))", "[ { path = true; } ]"],
]);

failures([
  ['toFile "n" "${drv}"', "may not reference derivations"],
  ['toFile "a/b" ""', "illegal character '/'"],
  ['derivationStrict (recipe // { outputs = [ "a" "a" ]; })', "duplicate derivation output 'a'"],
  ['derivationStrict (recipe // { builder = ""; })', "required attribute 'builder' missing"],
  ["derivationStrict (recipe // { a = { }; })", "cannot coerce a set to a string: { }"],
  [
    'derivationStrict (recipe // { outputHash = ""; outputs = [ "a" ]; })',
    "multiple outputs are not supported in fixed-output derivations",
  ],
  ['addDrvOutputDependencies "a"', "context of string 'a' must have exactly one element, but has 0"],
  ['appendContext "" { a = { }; }', "context key 'a' is not a store path"],
  ['storePath "/"', "path '/' is not in the Nix store"],
  ["{ ${note} = 1; }", "is not allowed to refer to a store path"],
  ["{ ${drv.dev.outPath} = 1; }", "-n.drv^dev')"],
  ["/a + note", "a string that refers to a store path cannot be appended to a path"],
]);
