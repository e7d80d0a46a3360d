import { failures, values } from "./table.ts";

values([
  [
    "[ (add 1 2) (add 1 0.5) (sub 1 3) (mul 4294967296 2097153) (div (-7) 2) (div 7 2.0) ]",
    "[ 3 1.5 -2 9007203549708288 -3 3.5 ]",
  ],
  ["[ (bitAnd 12 10) (bitOr 4294967296 1) (bitXor (-1) 9007199254740993) ]", "[ 8 4294967297 -9007199254740994 ]"],
  ["[ (ceil 1.2) (ceil (-0.5)) (floor (-1.2)) (floor 3) (floor 1.0e18) ]", "[ 2 0 -2 3 1000000000000000000 ]"],
  [
    '[ (lessThan 1 1.5) (lessThan "B" "a") (lessThan [ 1 ] [ 1 0 ]) (lessThan /a /b) (lessThan [ { } 1 ] [ { } 2 ]) ]',
    "[ true true true true true ]",
  ],
  [
    'map typeOf [ 1 1.0 "" /a null true [ ] { } (x: x) map (map map) ]',
    '[ "int" "float" "string" "path" "null" "bool" "list" "set" "lambda" "lambda" "lambda" ]',
  ],
  [
    "map (f: f 1) [ isInt isFloat isString isPath isNull isBool isList isAttrs isFunction ]",
    "[ true false false false false false false false false ]",
  ],
  [
    '[ (isFunction map) (isFunction { __functor = _: x: x; }) (isPath "/a") (isFloat 1.0) (isNull null) ]',
    "[ true false false true true ]",
  ],
  ["[ 1.0 0.1 1.0e6 123456789.0 (toString 0.5) ]", '[ 1 0.1 1e+06 1.23457e+08 "0.500000" ]'],
]);

failures([
  ["floor 1.0e19", "NixFloat argument 1e+19 is not in the range of NixInt"],
  ["ceil 9007199254740993", "was rounded to 9007199254740992"],
  ["add 9223372036854775807 1", "integer overflow in adding 9223372036854775807 + 1"],
  ["sub (-9223372036854775807) 2", "integer overflow in subtracting -9223372036854775807 - 2"],
  ["mul 4294967296 4294967296", "integer overflow in multiplying 4294967296 * 4294967296"],
  ["div (-9223372036854775807 - 1) (-1)", "integer overflow in dividing -9223372036854775808 / -1"],
  ["div 1 0", "division by zero"],
  ['div "a" 0', "division by zero"],
  ['add "a" "b"', 'expected an integer but found a string: "a"'],
  ["bitAnd 1.0 1", "expected an integer but found a float: 1"],
]);
