import { failures, values } from "./table.ts";

values([
  ['let s = { a = throw "no"; }; in ({ ... }@t: [ t ] == [ s ]) s', "true"],
  [
    "[ http://example.org/a?b=c (let { a = 1; body = a + 1; }) (rec { a = 1; b = a; __overrides.a = 2; }).b ]",
    '[ "http://example.org/a?b=c" 2 2 ]',
  ],
  ["let or = 1; f = x: x + 1; in f or", "2"],
  ["[ (1 - 2 - 3) (2 * 3 + 4) (-2 * 3) (!true || true) (false -> false -> false) ]", "[ -4 10 -6 true true ]"],
  ['{ a.b = 1; a = { c = 2; }; ${null} = 3; "${"d"}".e = 4; }', "{ a = { b = 1; c = 2; }; d = { e = 4; }; }"],
  ["let a = 1; in with { a = 2; b = 3; }; with { b = 4; }; [ a b ]", "[ 1 4 ]"],
  ['with throw "no"; 1', "1"],
  ["({ a ? b, b ? 1 }@all: [ a all ]) { }", "[ 1 { } ]"],
  [
    "let f = x: x; s = { inherit f; }; in [ (f == f) (s == s) ([ f ] == [ f ]) ([ (x: x) ] == [ (x: x) ]) ]",
    "[ false true true false ]",
  ],
  ['{ type = "derivation"; outPath = "a"; b = 1; } == { type = "derivation"; outPath = "a"; }', "true"],
  ['[ (/a + "b") (/a + "/../b") (/a/${"b"}.c) (/a + /b) ]', "[ /ab /b /a/b.c /a/b ]"],
  ["let __sub = a: b: a + b; in 1 - 2", "3"],
  ['"$${a} \\${b} $ \\z"', '"$\\${a} \\${b} $ z"'],
]);

failures([
  ['{ }."a b"', `attribute '"a b"' missing`],
  [
    "assert ({ b ? 1, a, ... }@s: s.a.[0] or (-b)) { inherit (builtins) true; a = [ ]; } > 0 && \"${''x''}\" ? y; 1",
    "assertion '((__lessThan 0 (({ a, b ? 1, ... } @ s: (s).a.[0] or ((__sub 0 b))) { inherit (builtins) true; a = [ ]; })) && (((\"x\")) ? y))' failed",
  ],
  ["({ a }: a) { a = 1; b = 2; }", "function 'anonymous lambda' called with unexpected argument 'b'"],
  ["let f = { a }: a; in f { }", "function 'f' called without required argument 'a'"],
  ['throw "left" // throw "right"', "right"],
  ["assert { a = 1; } == { a = 2; }; 1", "an integer with value '1' is not equal to an integer with value '2'"],
  ["assert 1 > 2; 1", "assertion '(__lessThan 2 1)' failed"],
  ["let a = a; in a", "infinite recursion encountered"],
]);
