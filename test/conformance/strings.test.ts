import { failures, values } from "./table.ts";

values([
  [
    'map toString [ null true false 1 /a/b [ 1 [ ] [ 2 null ] 3 ] { outPath = "o"; } { __toString = s: s.n; n = 4; } ]',
    '[ "" "1" "" "1" "/a/b" "1 2  3" "o" "4" ]',
  ],
  [
    '[ (stringLength "é") (substring 1 2 "abcd") (substring 1 (-1) "abcd") (substring 9 1 "abcd") ]',
    '[ 2 "bc" "bcd" "" ]',
  ],
  ['concatStringsSep ", " [ "a" { outPath = "b"; } ]', '"a, b"'],
  [
    '[ (replaceStrings [ "a" "ab" ] [ "1" (throw "no") ] "abab") (replaceStrings [ "b" "" ] [ "$&" "-" ] "abc") ]',
    '[ "1b1b" "-a$&-c-" ]',
  ],
  ['map baseNameOf [ "" "/" "a/b/" "a/b//" /a/b ]', '[ "" "" "b" "" "b" ]'],
  ['map dirOf [ "a" "/a" "a/b/" /a/b /. ]', '[ "." "/" "a/b" /a / ]'],
  ['toPath "/a/./b/../c/"', '"/a/c"'],
  [
    'map (algorithm: hashString algorithm "é") [ "md5" "sha1" ]',
    '[ "66ddcd97cfdeabb2f6fb8a999b4bc76f" "bf15be717ac1b080b4f1c456692825891ff5073d" ]',
  ],
  [
    'map (algorithm: substring 0 16 (hashString algorithm "")) [ "sha256" "sha512" ]',
    '[ "e3b0c44298fc1c14" "cf83e1357eefb8bd" ]',
  ],
  [
    'map (toHashFormat: convertHash { hash = hashString "md5" ""; hashAlgo = "md5"; inherit toHashFormat; }) [ "nix32" "base64" "sri" ]',
    '[ "3y8bwfr609h3lh9ch0izcqq7fl" "1B2M2Y8AsgTpgAmY7PhCfg==" "md5-1B2M2Y8AsgTpgAmY7PhCfg==" ]',
  ],
  [
    'convertHash { hash = "md5-1B2M2Y8AsgTpgAmY7PhCfg=="; toHashFormat = "base16"; }',
    '"d41d8cd98f00b204e9800998ecf8427e"',
  ],
  [
    '[ (match "(a)|(b)" "b") (match "a" "ab") (split "(,)|;" "1,2;3") ]',
    '[ [ null "b" ] null [ "1" [ "," ] "2" [ null ] "3" ] ]',
  ],
  ['map (compareVersions "1.2") [ "1.10" "1.2pre" "1.02" "1.2a" "1.a" "1.2147483648" ]', "[ -1 1 0 -1 1 1 ]"],
  ['splitVersion "1.2rc3-x_y"', '[ "1" "2" "rc" "3" "x_y" ]'],
  [
    'map parseDrvName [ "a-b-1.0-c" "a-" "a--b" ]',
    '[ { name = "a-b"; version = "1.0-c"; } { name = "a-"; version = ""; } { name = "a"; version = "-b"; } ]',
  ],
]);

failures([
  ["toString (x: x)", "cannot coerce a function to a string"],
  ['substring (-1) (throw "length") ""', "negative start position in 'substring'"],
  ["stringLength 1", "cannot coerce an integer to a string: 1"],
  ['concatStringsSep "" [ 1 ]', "cannot coerce an integer to a string: 1"],
  [
    'replaceStrings [ "a" ] [ ] ""',
    "'from' and 'to' arguments passed to builtins.replaceStrings have different lengths",
  ],
  ['toPath "a"', "string 'a' doesn't represent an absolute path"],
  [
    'convertHash { hash = "d41d8cd98f00b204e9800998ecf8427e"; toHashFormat = "sri"; }',
    "hash 'd41d8cd98f00b204e9800998ecf8427e' does not include a type, nor is the type otherwise known from context",
  ],
  ['match "\\\\d" (throw "text")', "invalid regular expression '\\d'"],
]);
