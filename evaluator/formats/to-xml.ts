// A value as the XML of `builtins.toXML`.

import type { Bytes } from "../base/bytes.ts";
import { floatToShortString } from "../base/floats.ts";
import { Sym, type SymbolId } from "../base/symbols.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { Attrs } from "../values/attrs.ts";
import { isDerivation } from "../values/expect.ts";
import { Closure, type Formal, type Lambda } from "../values/functions.ts";
import { isList, itemsOf } from "../values/lists.ts";
import { ContextCollector, isString, type NixString, textOf } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { type Lazy, NixFloat, NixPath, typeOf } from "../values/value.ts";

const ENTITIES: Record<string, string> = { '"': "&quot;", "<": "&lt;", ">": "&gt;", "&": "&amp;", "\n": "&#xA;" };

/** An XML attribute with the space before it, or nothing if there is no value. */
function attribute(name: string, value: Bytes | null): Bytes {
  return value === null ? "" : ` ${name}="${value.replace(/["<>&\n]/g, (byte: string) => ENTITIES[byte])}"`;
}

function stringAt(attrs: Attrs, name: SymbolId): Bytes | null {
  const value = force(attrs.get(name) ?? null);
  return isString(value) ? textOf(value) : null;
}

class XmlWriter {
  readonly collector = new ContextCollector();
  text = "<?xml version='1.0' encoding='utf-8'?>\n";
  private indent = "";
  private readonly derivationsSeen = new Set<Bytes>();

  constructor(private readonly ev: Evaluator) {}

  element(name: string, attributes: Bytes, writeChildren: () => void): void {
    const { indent } = this;
    this.text += `${indent}<${name}${attributes}>\n`;
    this.indent += "  ";
    writeChildren();
    this.indent = indent;
    this.text += `${indent}</${name}>\n`;
  }

  write(lazy: Lazy): void {
    this.ev.tick();
    this.ev.enter();
    try {
      this.value(lazy);
    } finally {
      this.ev.leave();
    }
  }

  private empty(name: string, attributes: Bytes = ""): void {
    this.text += `${this.indent}<${name}${attributes} />\n`;
  }

  private value(lazy: Lazy): void {
    const value = force(lazy);
    if (value === null) this.empty("null");
    else if (isString(value)) this.scalar("string", this.collector.take(value));
    else if (typeof value !== "object") this.scalar(typeOf(value), String(value));
    else if (value instanceof NixFloat) this.scalar("float", floatToShortString(value.value));
    else if (value instanceof NixPath) this.scalar("path", coerceToText(this.ev, value, this.collector, Coerce.Plain));
    else if (value instanceof Closure) this.element("function", "", () => this.parameter(value.lambda));
    else if (isList(value)) this.element("list", "", () => itemsOf(value).forEach(this.write, this));
    else if (!(value instanceof Attrs)) this.empty("unevaluated");
    else if (isDerivation(value)) this.derivation(value);
    else this.element("attrs", "", () => this.members(value));
  }

  private scalar(type: string, text: Bytes): void {
    this.empty(type, attribute("value", text));
  }

  private members(attrs: Attrs): void {
    for (const [name, value] of attrs.entries(this.ev.symbols)) {
      this.element("attr", attribute("name", name), () => this.write(value));
    }
  }

  /** A derivation refers to itself through its outputs, so each is written out only once. */
  private derivation(attrs: Attrs): void {
    const drvPath = stringAt(attrs, Sym.drvPath);
    this.element(
      "derivation",
      attribute("drvPath", drvPath) + attribute("outPath", stringAt(attrs, Sym.outPath)),
      () => {
        if (drvPath && !this.derivationsSeen.has(drvPath)) {
          this.derivationsSeen.add(drvPath);
          this.members(attrs);
        } else this.empty("repeated");
      },
    );
  }

  private parameter({ parameter, pattern }: Lambda): void {
    const name = attribute("name", parameter);
    if (pattern === null) {
      this.empty("varpat", name);
      return;
    }
    const formals = pattern.formals.map(({ id }: Formal) => this.ev.symbols.name(id)).sort();
    this.element("attrspat", attribute("ellipsis", pattern.hasEllipsis ? "1" : null) + name, () => {
      for (const formal of formals) this.empty("attr", attribute("name", formal));
    });
  }
}

export function valueToXml(ev: Evaluator, lazy: Lazy): NixString {
  const writer = new XmlWriter(ev);
  writer.element("expr", "", () => writer.write(lazy));
  return writer.collector.finish(writer.text);
}
