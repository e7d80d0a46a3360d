import { failures, values } from "./table.ts";

values([
  [
    '[ (attrNames { b = 1; "10" = 2; "9" = 3; A = 4; }) (attrValues { b = 1; a = 2; }) ]',
    '[ [ "10" "9" "A" "b" ] [ 2 1 ] ]',
  ],
  ['[ (getAttr "a" { a = 1; }) (hasAttr "a" { a = throw "no"; }) (hasAttr "constructor" { }) ]', "[ 1 true false ]"],
  ['removeAttrs { a = 1; b = 2; } [ "a" "c" "a" ]', "{ b = 2; }"],
  ['listToAttrs [ { name = "a"; value = 1; } { name = "a"; } { name = ""; value = 2; } ]', '{ "" = 2; a = 1; }'],
  ['intersectAttrs { a = throw "no"; b = 0; } { a = 1; c = 2; }', "{ a = 1; }"],
  ['catAttrs "a" [ { a = 1; } { } { a = 2; } ]', "[ 1 2 ]"],
  [
    '[ (mapAttrs (n: v: n + v) { a = "b"; }) (attrNames (mapAttrs (throw "no") { a = 1; })) ]',
    '[ { a = "ab"; } [ "a" ] ]',
  ],
  ["zipAttrsWith (n: vs: [ n ] ++ vs) [ { a = 1; } { a = 2; b = 3; } ]", '{ a = [ "a" 1 2 ]; b = [ "b" 3 ]; }'],
  [
    "[ (functionArgs ({ a, b ? 1, ... }: a)) (functionArgs (x: x)) (functionArgs map) ]",
    "[ { a = false; b = true; } { } { } ]",
  ],
  ['unsafeGetAttrPos "b" { a = 1; }', "null"],
]);

failures([
  ['getAttr "b" { a = 1; }', "attribute 'b' missing"],
  ["removeAttrs { } [ 1 ]", "expected a string but found an integer: 1"],
  ['listToAttrs [ { name = "a"; } ]', "attribute 'value' missing"],
  ["functionArgs { __functor = _: { a }: a; }", "'functionArgs' requires a function"],
]);
