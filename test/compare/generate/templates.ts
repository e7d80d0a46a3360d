// The generator's grammar. In a template, «kind» is an expression of that kind, «kind*» up to three of them, and «kind!»
// one in a place that is not an expression. The first template of a kind is used where the depth runs out.

const words = (text: string) => text.split(" ");
const strings = (text: string) => words(text).map((word) => `"${word}"`);

const SHA256 = [
  "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
  "0mdqa9w1p6cmli6976v4wi0sw9r4p5prkj7lzfd1877wk11c9c73",
  "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=",
  "sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=",
  "sha256:0mdqa9w1p6cmli6976v4wi0sw9r4p5prkj7lzfd1877wk11c9c73",
];

/** Kinds that are chosen from a fixed list, at any depth. */
export const LITERALS: Record<string, string[]> = {
  algorithm: strings("md5 sha1 sha256 sha256 sha256 sha512 sha3"),
  boolean: words("true false"),
  drv: words("drv drv.dev fixed"),
  format: strings("base16 nix32 base32 base64 sri hex"),
  hash: strings(`${SHA256.join(" ")} ${SHA256.join(" ")} d41d8cd98f00b204e9800998ecf8427e sha256-AAAA md4:00 `),
  identifier: words("a a b b c"),
  index: words("0 0 1 1 2 3 (-1)"),
  integer: words("0 1 1 2 3 7 (-1) (-5) 2147483648 4294967297 9007199254740993 9223372036854775807 3037000500"),
  mode: strings("flat recursive nar deep"),
  name: strings("a a a b b c out é"),
  outputs: ['[ "out" ]', '[ "out" "dev" ]', '[ "lib" "out" ]', '[ "a" "a" ]', "[ ]", '[ "drvPath" ]', '[ "a b" ]'],
  path: words("./tree ./tree/a ./tree/sub ./tree/link ./tree/up ./tree/run ./tree/sub/b.nix ./tree/dangling ./none"),
  real: words("0.0 0.5 1.0 1.5 (-2.5) 1.0e20 0.1"),
  storeName: strings("n n n-1.0 a+b=c? a/b .n é "),
  word: [...strings("a b ab abc a/b /a/b/ . a/.. é a.b $ \\n \\${ 1 "), '"a b"'],
};

/** Forms that pass any kind through, written «same». */
export const WRAPPERS = [
  "if «bool» then «same» else «same»",
  "assert «bool»; «same»",
  "let v = «same»; in v",
  "let v = «any»; in «same»",
  "let inherit ({ v = «same»; }) v; in v",
  "let { body = v; v = «same»; }",
  "with «set»; «same»",
  "with { v = «same»; }; with «set»; v",
  "(v: v) «same»",
  "({ v ? «same», ... }: v) «set»",
  "({ a ? b, b ? «same» }@all: a) «set»",
  "{ __functor = self: _: self.v; v = «same»; } «any»",
  "«any».«attribute!».«attribute!» or «same»",
  "(rec { u = v; v = «any»; __overrides = { v = «same»; }; }).u",
];

export const TEMPLATES: Record<string, string[]> = {
  any: words("«scalar» «scalar» «bool» «int» «float» «string» «list» «set» «function» «text» «set».«attribute!»"),
  scalar: words("«integer» «word» «boolean» «real» null"),
  bool: [
    "«boolean»",
    "!«bool»",
    ...words("&& || ->").map((operator) => `«bool» ${operator} «bool»`),
    ...words("== != < <= > >=").flatMap((op) => words("number text list").map((kind) => `«${kind}» ${op} «${kind}»`)),
    "«any» == «any»",
    "let v = «any»; in [ v ] == [ v ]",
    "let v = «any»; in v == v",
    "«any» ? «attribute!»",
    "«set» ? «attribute!».«attribute!»",
  ],
  int: ["«integer»", "-«int»", ...words("+ - * /").map((operator) => `«int» ${operator} «int»`)],
  float: ["«real»", "«digits»", "-«float»", ...words("+ - * /").map((operator) => `«number» ${operator} «float»`)],
  number: words("«int» «float»"),
  smallNumber: ["«index»", "«index» * 0.75", "«index» - 0.5"],
  string: [
    "«word»",
    "«word»",
    "«stored»",
    "«string» + «text»",
    '"a${«text»}b${«text»}"',
    "''\n  a ${«text»}\n   ''${ '''\n ''",
  ],
  text: [
    "«word»",
    "«string»",
    "«string»",
    "«path»",
    "«path» + «text»",
    "./tree/${«word»}",
    "«drv»",
    "{ outPath = «text»; }",
    "{ __toString = self: «text»; outPath = «any»; }",
  ],
  stored: [
    "note",
    '"${«drv»}"',
    "«drv».drvPath",
    '"${./tree/a}"',
    "builtins.unsafeDiscardOutputDependency drv.drvPath",
  ],
  file: ["«path»", "«path»", "toString «path»", 'toString «path» + "/"', '"${./tree}/sub"', "note"],
  list: ["[ «scalar*» ]", "[ «any*» ]", "[ «any*» ]", "«list» ++ «list»", "«strings»", "«sets»"],
  lists: ["[ «list*» ]"],
  sets: ["[ «set*» ]"],
  strings: ["[ «word*» ]", "[ «text*» ]"],
  twoStrings: ["[ «word» «word» ]", "[ «string» «string» ]"],
  names: ["[ «name*» ]"],
  sortable: ["[ «integer*» «real*» ]", "[ «word*» «word*» ]", "[ «integer» «number» ]"],
  pairs: ["[ «pair*» ]"],
  pair: ["{ name = «name»; value = «any»; }", "{ name = «name»; value = «any»; }", "{ name = «name»; }", "«set»"],
  set: [
    "{ a = «scalar»; b = «scalar»; }",
    "{ a = «any»; c = «any»; }",
    "{ «binding*!» }",
    "rec { «binding*!» }",
    "update «set» «set»",
  ],
  attribute: ["«identifier!»", "«identifier!»", '"«identifier!»"', "${«name»}"],
  binding: [
    "«attribute!» = «any»;",
    "«attribute!».«attribute!» = «any»;",
    "«identifier!» = { «identifier!» = «any»; };",
    "${null} = «any»;",
    "inherit («set») «identifier!»;",
    "inherit note;",
  ],
  function: [
    "x: x",
    "x: «any»",
    "x: [ x ]",
    "{ a, b ? «any» }: b",
    "s@{ ... }: s",
    "builtins.add «number»",
    "toString",
    "{ __functor = _: x: x; }",
  ],
  binary: ["x: y: y", "x: y: x", "x: y: [ x y ]", "x: y: x + y", "x: «function»"],
  predicate: ["x: «bool»", "builtins.isInt", "x: x == «scalar»"],
  order: ["builtins.lessThan", "x: y: x > y", "x: y: false"],
  filter: ['p: type: type != "symlink"', 'p: type: baseNameOf p != "sub"', "p: type: «bool»"],
  toList: ["x: [ x x ]", "x: «list»"],
  toName: ["builtins.typeOf", "x: «string»"],
  keyed: ["{ key = «index»; }", "{ key = «scalar»; }", "{ key = [ «index*» ]; a = «any»; }"],
  closure: ["{ startSet = [ «keyed*» ]; operator = _: [ «keyed*» ]; }", "{ startSet = «list»; operator = «toList»; }"],
  context: [
    "builtins.getContext «stored»",
    "{ ${builtins.unsafeDiscardStringContext drv.drvPath} = { outputs = «names»; allOutputs = «bool»; }; }",
    "{ ${builtins.unsafeDiscardStringContext note} = { outputs = «names»; path = «bool»; }; }",
  ],
  conversion: [
    "{ hash = «hash»; toHashFormat = «format»; }",
    "{ hash = «hash»; hashAlgo = «algorithm»; toHashFormat = «format»; }",
  ],
  searchPath: ["[ { path = «path»; } ]", "[ { prefix = «name»; path = «path»; } { path = ./tree; } ]"],
  source: [
    "{ path = «file»; }",
    "{ path = «file»; name = «storeName»; filter = «filter»; }",
    "{ path = «file»; recursive = «bool»; }",
    "{ path = «file»; sha256 = «hash»; }",
  ],
  recipe: ['builtins.foldl\' update { name = "n"; system = "s"; builder = "b"; } [ «option» «option» «option» ]'],
  option: [
    "{ a = «any»; }",
    "{ b = «text»; c = «stored»; }",
    "{ __structuredAttrs = «bool»; }",
    "{ __structuredAttrs = true; }",
    "{ __ignoreNulls = «bool»; z = null; }",
    "{ args = «list»; }",
    "{ builder = «text»; }",
    "{ name = «storeName»; }",
    "{ outputs = «outputs»; }",
    "{ outputHash = «hash»; }",
    "{ outputHash = «hash»; outputHashAlgo = «algorithm»; outputHashMode = «mode»; }",
  ],
};

/** The names that templates use without binding them. `update` is `//` from left to right, in every version of Nix. */
export const PRELUDE = `let
  update = a: b: builtins.seq ({ } // a) (a // b);
  note = builtins.toFile "note" "1";
  drv = derivation { name = "d"; system = "s"; builder = note; outputs = [ "out" "dev" ]; };
  fixed = derivation { name = "f"; system = "s"; builder = "b"; outputHash = "${SHA256[3]}"; };
in
`;
