/**
 * A parsed file is one array of integers. A node is the index of its first word: the kind, then the source offset, then
 * the fields that the enums below name. Literals are not decoded; they point into the source. The tree depends on
 * nothing but the file's bytes, so it can be cached on disk or made by another thread.
 */

/** 0 stands for none. */
export type Node = number;

/** An index into the file's own table of names. */
export type NameIndex = number;

export const NO_NAME: NameIndex = -1;

export const enum Kind {
  SmallInt = 1,
  // Spans of the source: see `Span`.
  LargeInt,
  Float,
  /** Text that stands for itself. */
  Text,
  /** Text of a double-quoted string that has backslashes or carriage returns. */
  EscapedText,
  /** Text between the interpolations of an indented string. */
  IndentedText,
  Path,
  // Sequences of nodes: see `Sequence`.
  Interpolation,
  Indented,
  PathInterpolation,
  List,
  // Variables: see `Variable`. The parser makes them free, and the scope pass binds those that it can.
  FreeVariable,
  Variable,
  CurrentPosition,
  Select,
  HasAttr,
  /** An RFC 181 index in an attrpath; a `Span` of digits. */
  Index,
  Lambda,
  Call,
  Set,
  Let,
  With,
  If,
  Assert,
  Not,
  // See `Binary`. The other operators are calls of `__sub`, `__lessThan` and so on, as in Nix.
  Equal,
  NotEqual,
  And,
  Or,
  Implies,
  Update,
  Concat,
  Add,
  // The entries of a set: see `Binding`.
  Assignment,
  Inherited,
  InheritedFrom,
  InheritSource,
  DynamicAssignment,
}

// biome-ignore-start format: each line is the layout of one node
export const enum Header {
  Root = 1,
  Names,
  FreeVariables,
  Size,
}
export const enum Common {
  Kind,
  Offset,
}
export const enum SmallInt {
  Value = 2,
}
export const enum Span {
  End = 2,
}
export const enum Sequence {
  Count = 2,
  Items,
}
/** A free variable's `Depth` leads to the nearest `with`, and its `Slot` is that node. */
export const enum Variable {
  Name = 2,
  Depth,
  Slot,
}
/** A key is a name if it is 0 or more, and otherwise the negated node of an expression or an index. */
export const enum Select {
  Subject = 2,
  Default,
  Count,
  Keys,
}
/** `Count` is -1 without a set pattern. */
export const enum Lambda {
  Parameter = 2,
  Name,
  Body,
  HasEllipsis,
  Count,
  End,
  Formals,
}
export const enum Formal {
  Name,
  Offset,
  Default,
  DefaultStart,
  DefaultEnd,
  Size,
}
export const enum Call {
  Function = 2,
  Count,
  Arguments,
}
/** The bindings are a linked list, since `a.b = 1; a.c = 2;` adds to a set that is already parsed. */
export const enum SetOf {
  IsRecursive = 2,
  First,
  Last,
  NameCount,
}
/** A dynamic binding's `Name` is a node. The `Value` of `InheritedFrom` is its `InheritSource`. */
export const enum Binding {
  Name = 2,
  Value,
  Next,
}
export const enum Let {
  Bindings = 2,
  Body,
}
export const enum With {
  Scope = 2,
  Body,
  OuterDepth,
  Outer,
}
export const enum If {
  Condition = 2,
  Then,
  Else,
}
export const enum Assert {
  Condition = 2,
  Body,
}
export const enum Unary {
  Operand = 2,
}
export const enum Binary {
  Left = 2,
  Right,
}
// biome-ignore-end format: each line is the layout of one node

/** The `Slot` of a variable that is alone in its scope, and so is stored without an array. */
export const ONLY_SLOT = -1;

/**
 * `Header.Names` leads to a count and then a start and an end for each name: a span of the source or, if negated, of the
 * tree's own words, one byte in each. `Header.FreeVariables` leads to a count and then the first use of each name that
 * neither the file nor a `with` can bind.
 */
export type Tree = Int16Array | Int32Array;

/** A tree has words of 16 bits if it and its source are shorter than this, as most are. Every `SmallInt` is less. */
export const NARROW_LIMIT = 2 ** 15;

export const isNamedBinding = (kind: Kind): boolean => kind >= Kind.Assignment && kind <= Kind.InheritedFrom;
