// POSIX extended syntax, accepting and refusing what libstdc++'s std::regex does.
import { parseBrackets } from "./brackets.ts";
import { type ByteSet, type Pattern, RegexError, type RegexNode } from "./tree.ts";

/** The only bytes that a backslash may precede. `]` and `}` are not among them. */
const SPECIAL = ".[\\()*+?{|^$";
const INTERVAL = /\{([0-9]+)(,([0-9]*))?\}/y;
const STATE_LIMIT = 100_000;
const ANY_BYTE = new Uint8Array(256).fill(1, 1);

/** One set for each single byte, as overlapping windows on one buffer: most of a pattern is literal. */
const SINGLE_BYTES = new Uint8Array(511).fill(1, 255, 256);

function only(byte: number): ByteSet {
  return SINGLE_BYTES.subarray(255 - byte, 511 - byte);
}

class Parser {
  at = 0;
  groups = 0;

  constructor(private readonly source: string) {}

  choice(): RegexNode {
    const parts = [this.sequence()];
    while (this.take("|")) parts.push(this.sequence());
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  private take(text: string): boolean {
    if (this.source[this.at] !== text) return false;
    this.at++;
    return true;
  }

  private sequence(): RegexNode {
    const parts: RegexNode[] = [];
    while (this.at < this.source.length && !"|)".includes(this.source[this.at])) {
      if (this.take("^")) parts.push({ kind: "start" });
      else if (this.take("$")) parts.push({ kind: "end" });
      else parts.push(this.repeated(this.atom()));
    }
    return { kind: "sequence", parts };
  }

  private atom(): RegexNode {
    if (this.take(".")) return { kind: "byte", set: ANY_BYTE };
    if (this.take("(")) {
      const index = this.groups++;
      const body = this.choice();
      if (!this.take(")")) throw new RegexError();
      return { kind: "group", index, body };
    }
    if (this.take("[")) {
      const { set, end } = parseBrackets(this.source, this.at);
      this.at = end;
      return { kind: "byte", set };
    }
    const escaped = this.take("\\");
    if (this.at === this.source.length || SPECIAL.includes(this.source[this.at]) !== escaped) throw new RegexError();
    return { kind: "byte", set: only(this.source.charCodeAt(this.at++)) };
  }

  /** Quantifiers stack: `a*?` is `(a*)?`, never a lazy star. */
  private repeated(atom: RegexNode): RegexNode {
    for (let body = atom; ; ) {
      if (this.take("*")) body = { kind: "repeat", body, min: 0, max: Infinity, braced: false };
      else if (this.take("+")) body = { kind: "repeat", body, min: 1, max: Infinity, braced: false };
      else if (this.take("?")) body = { kind: "repeat", body, min: 0, max: 1, braced: false };
      else if (this.source[this.at] === "{") body = this.interval(body);
      else return body;
    }
  }

  private interval(body: RegexNode): RegexNode {
    INTERVAL.lastIndex = this.at;
    const found = INTERVAL.exec(this.source);
    if (found === null) throw new RegexError();
    this.at = INTERVAL.lastIndex;
    const min = Number(found[1]);
    const max = found[2] === undefined ? min : Number(found[3] || Infinity);
    if (max < min || min >= 2 ** 31) throw new RegexError();
    return { kind: "repeat", body, min, max, braced: true };
  }
}

/** How many states libstdc++ builds for a node. */
function stateCount(node: RegexNode): number {
  switch (node.kind) {
    case "sequence":
      return node.parts.reduce((sum: number, part: RegexNode) => sum + stateCount(part), 1);
    case "choice":
      return node.parts.reduce((sum: number, part: RegexNode) => sum + stateCount(part) + 2, -2);
    case "group":
      return stateCount(node.body) + 2;
    case "repeat": {
      const body = stateCount(node.body);
      if (!node.braced) return body + (node.max === 1 ? 2 : 1);
      const optional = node.max === Infinity ? body + 1 : (node.max - node.min) * (body + 1) + 1;
      return body + 1 + node.min * body + optional;
    }
    default:
      return 1;
  }
}

export function parseRegex(source: string): Pattern {
  const parser = new Parser(source);
  const root = parser.choice();
  if (parser.at < source.length) throw new RegexError();
  if (!(stateCount(root) + 3 <= STATE_LIMIT)) throw new RegexError("memory limit exceeded by regular expression");
  return { root, groups: parser.groups };
}
