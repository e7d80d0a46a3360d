import { failures, values } from "./table.ts";

values([
  [
    'toJSON { b = [ 1 1.0 null true ]; "10" = "é\\n\\""; "9" = { outPath.a = 1; }; c.__toString = _: "s"; }',
    '"{\\"10\\":\\"é\\\\n\\\\\\"\\",\\"9\\":{\\"a\\":1},\\"b\\":[1,1.0,null,true],\\"c\\":\\"s\\"}"',
  ],
  ['tryEval (toJSON [ (substring 0 1 "é") (throw "first") ])', "{ success = false; value = false; }"],
  [
    'fromJSON \'\'{ "a": 1, "a": [1.0, -0, 9007199254740993, {}, []], "__proto__": "\\u00e9\\ud83e\\udd8a" }\'\'',
    '{ __proto__ = "é🦊"; a = [ 1 0 9007199254740993 { } [ ] ]; }',
  ],
  [
    'let n = 50000; repeat = s: concatStringsSep "" (genList (_: s) n); in length (fromJSON (repeat "[" + repeat "]"))',
    "1",
  ],
  [
    "fromTOML \"a.b = 0x10\\nc = [ 1.0, 'é' ]\\n[[t]]\\nd = { e = [\\n], f = '\\\\e,}' } # {\"",
    '{ a = { b = 16; }; c = [ 1 "é" ]; t = [ { d = { e = [ ]; f = "\\\\e,}"; }; } ]; }',
  ],
  [
    'split "\\n *" (toXML { a = [ "<\\n" 1.5 null ]; f = { x, ... }@s: x; })',
    '[ "<?xml version=\'1.0\' encoding=\'utf-8\'?>" [ ] "<expr>" [ ] "<attrs>" [ ] "<attr name=\\"a\\">" [ ] "<list>" [ ] "<string value=\\"&lt;&#xA;\\" />" [ ] "<float value=\\"1.5\\" />" [ ] "<null />" [ ] "</list>" [ ] "</attr>" [ ] "<attr name=\\"f\\">" [ ] "<function>" [ ] "<attrspat ellipsis=\\"1\\" name=\\"s\\">" [ ] "<attr name=\\"x\\" />" [ ] "</attrspat>" [ ] "</function>" [ ] "</attr>" [ ] "</attrs>" [ ] "</expr>" [ ] "" ]',
  ],
]);

failures([
  ["toJSON [ map ]", "cannot convert the built-in function 'map' to JSON"],
  [
    'toJSON (substring 0 1 "é")',
    "JSON serialization error: [json.exception.type_error.316] incomplete UTF-8 string; last byte: 0xC3",
  ],
  [
    'fromJSON "[1,\\n]"',
    "[json.exception.parse_error.101] parse error at line 2, column 1: syntax error while parsing value - unexpected ']'; expected '[', '{', or a literal",
  ],
  ['fromJSON "{\\"a\\" 1}"', "syntax error while parsing object separator"],
  ['fromJSON "1 2"', "expected end of input"],
  ["fromJSON ''\"\\ud800\"''", "invalid string"],
  ['fromJSON "9223372036854775808"', "unsigned json number 9223372036854775808 outside of Nix integer range"],
  ['fromJSON ""', "attempting to parse an empty input"],
  ['fromTOML "a = { b = 1, }"', "while parsing TOML"],
  ['fromTOML "a = {\\nb = 1 }"', "while parsing TOML"],
  ["fromTOML ''a = \"\\e\"''", "while parsing TOML"],
  ['fromTOML "a = 1\\na = 2"', "while parsing TOML"],
  ['fromTOML "a = 07:32:00"', "while parsing TOML: Dates and times are not supported"],
]);
