import { failures, values } from "./table.ts";

values([
  [
    '[ (length [ (throw "no") ]) (head [ 1 (throw "no") ]) (tail [ (throw "no") 2 ]) (elemAt [ 1 2 ] 1) ]',
    "[ 1 1 [ 2 ] 2 ]",
  ],
  [
    '[ (map (throw "no") [ ]) (filter (throw "no") [ ]) (sort (throw "no") [ ]) (elem (throw "no") [ ]) ]',
    "[ [ ] [ ] [ ] false ]",
  ],
  ['length (map (_: throw "no") [ 1 2 ])', "2"],
  ["filter (x: x > 1) [ 1 2 3 ]", "[ 2 3 ]"],
  ['[ (elem 1.0 [ 1 (throw "no") ]) (elem "a" [ "b" ]) (let f = x: x; in elem f [ f ]) ]', "[ true false true ]"],
  ["[ (concatLists [ [ 1 ] [ ] [ [ 2 ] ] ]) (concatMap (x: [ x x ]) [ 1 2 ]) ]", "[ [ 1 [ 2 ] ] [ 1 1 2 2 ] ]"],
  ["[ (foldl' (a: b: a - b) 10 [ 1 2 ]) (foldl' (_: b: b) (throw \"no\") [ 1 ]) ]", "[ 7 1 ]"],
  [
    '[ (any (x: x) [ true (throw "no") ]) (all (x: x) [ false (throw "no") ]) (any isInt [ ]) (all isInt [ ]) ]',
    "[ true false false true ]",
  ],
  ['[ (genList (i: i * i) 3) (length (genList (_: throw "no") 2)) ]', "[ [ 0 1 4 ] 2 ]"],
  [
    'map (x: x.v) (sort (a: b: a.k < b.k) [ { k = 1; v = "a"; } { k = 0; v = "b"; } { k = 1; v = "c"; } ])',
    '[ "b" "a" "c" ]',
  ],
  ["sort lessThan [ 10 9 1.5 ]", "[ 1.5 9 10 ]"],
  ["partition (x: x > 1) [ 1 2 0 3 ]", "{ right = [ 2 3 ]; wrong = [ 1 0 ]; }"],
  ['groupBy typeOf [ 1 "a" 2 ]', '{ int = [ 1 2 ]; string = [ "a" ]; }'],
  [
    "genericClosure { startSet = [ { key = 3; } ]; operator = x: [ { key = x.key / 2; } { key = 3.0; } ]; }",
    "[ { key = 3; } { key = 1; } { key = 0; } ]",
  ],
  ["genericClosure { startSet = [ ]; }", "[ ]"],
]);

failures([
  ['elemAt (throw "list") (throw "index")', "index"],
  ["length { }", "expected a list but found a set: { }"],
  ["map 1 [ 1 ]", "expected a function but found an integer: 1"],
  ["filter (x: x) [ 1 ]", "expected a Boolean but found an integer: 1"],
  ["concatMap (x: x) [ 1 ]", "expected a list but found an integer: 1"],
  ['foldl\' (_: b: b) 0 [ (throw "forced") 1 ]', "forced"],
  ["any 1 [ ]", "expected a function but found an integer: 1"],
  ["genList (i: i) (-1)", "cannot create list of size -1"],
  ['length (sort lessThan [ (throw "forced") ])', "forced"],
  ['partition (_: true) [ (throw "forced") ]', "forced"],
  ["groupBy (x: x) [ 1 ]", "expected a string but found an integer: 1"],
  ["genericClosure { startSet = [ { } ]; operator = _: [ ]; }", "attribute 'key' missing"],
]);
