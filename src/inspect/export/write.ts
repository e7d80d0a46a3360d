// A snapshot as Nix source or as JSON. Both stay valid around a mark: it is a `throw` in Nix and a «string» in JSON.
import { floatToJson } from "../../../evaluator/base/floats.ts";
import { quoteName, quoteString } from "../../../evaluator/base/quote.ts";
import { NixFloat } from "../../../evaluator/values/value.ts";
import type { Snapshot } from "./snapshot.ts";

const LINE_WIDTH = 80;
const LEAST_INT = -(2n ** 63n);

/** Every digit is kept, and Nix wants a dot even beside an exponent. */
function nixFloat(value: number): string {
  if (Number.isNaN(value)) return "(1.0e308 * 10 - 1.0e308 * 10)";
  if (!Number.isFinite(value)) return `(${value < 0 ? "-" : ""}1.0e308 * 10)`;
  return String(value).replace(/^(-?\d+)(e|$)/, "$1.0$2");
}

function nixPath(path: string): string {
  if (path === "/") return "/.";
  return /^(\/[\w.+-]+)+$/.test(path) ? path : `(/. + ${quoteString(path)})`;
}

function nixCollection(open: string, parts: string[], close: string, indent: string): string {
  const length = parts.reduce((sum, part) => sum + part.length + 1, indent.length);
  if (length <= LINE_WIDTH - 20 && !parts.some((part) => part.includes("\n"))) return [open, ...parts, close].join(" ");
  return `${open}\n${parts.map((part) => `${indent}  ${part}\n`).join("")}${indent}${close}`;
}

export function writeNix(snapshot: Snapshot, indent = ""): string {
  const inner = `${indent}  `;
  switch (snapshot.kind) {
    case "scalar":
      if (snapshot.value === LEAST_INT) return `(${LEAST_INT + 1n} - 1)`;
      return snapshot.value instanceof NixFloat ? nixFloat(snapshot.value.value) : String(snapshot.value);
    case "string":
      return quoteString(snapshot.text);
    case "path":
      return nixPath(snapshot.text);
    case "derivation":
      return `«${snapshot.text}»`;
    case "unread":
      return "…";
    case "mark":
      return `(throw ${quoteString(`«${snapshot.text}»`)})`;
    case "list": {
      const items = snapshot.items
        .map((item) => writeNix(item, inner))
        .map((text) => (text[0] === "-" ? `(${text})` : text));
      return nixCollection("[", items, "]", indent);
    }
    case "set": {
      const entries = snapshot.entries.map(([name, value]) => `${quoteName(name)} = ${writeNix(value, inner)};`);
      return nixCollection("{", entries, "}", indent);
    }
  }
}

function jsonCollection(open: string, parts: string[], close: string, indent: string): string {
  if (parts.length === 0) return open + close;
  return `${open}\n${parts.map((part) => `${indent}  ${part}`).join(",\n")}\n${indent}${close}`;
}

export function writeJson(snapshot: Snapshot, indent = ""): string {
  const inner = `${indent}  `;
  switch (snapshot.kind) {
    case "scalar":
      return snapshot.value instanceof NixFloat ? floatToJson(snapshot.value.value) : String(snapshot.value);
    case "string":
    case "path":
    case "derivation":
      return JSON.stringify(snapshot.text);
    case "unread":
      return '"…"';
    case "mark":
      return JSON.stringify(`«${snapshot.text}»`);
    case "list":
      return jsonCollection(
        "[",
        snapshot.items.map((item) => writeJson(item, inner)),
        "]",
        indent,
      );
    case "set": {
      const entries = snapshot.entries.map(([name, value]) => `${JSON.stringify(name)}: ${writeJson(value, inner)}`);
      return jsonCollection("{", entries, "}", indent);
    }
  }
}
