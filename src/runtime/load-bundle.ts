import { readFileSync } from "node:fs";
import { wrap } from "node:module";
import { dirname } from "node:path";
import { Script } from "node:vm";

/** Without bytecode for this version of Node, V8 compiles the source. */
function bytecode(file: string): Buffer | undefined {
  try {
    return readFileSync(`${file}.${process.version}.bytecode`);
  } catch {
    return undefined;
  }
}

/** These take 10 ms to load, which an expression that reads no file need not wait for. */
const LOADED_ON_USE = ["node:child_process", "node:crypto", "node:os", "node:v8", "node:zlib"];

function requireLazily(name: string): unknown {
  if (!LOADED_ON_USE.includes(name)) return require(name);
  let loaded: Record<PropertyKey, unknown> | undefined;
  const get = (_: unknown, key: PropertyKey): unknown => {
    loaded ??= require(name) as Record<PropertyKey, unknown>;
    return loaded[key];
  };
  return new Proxy({}, { get });
}

/** Runs a file of `dist/` in this thread, from the bytecode that the build left, and returns its exports. */
export function loadBundle(file: string): unknown {
  const script = new Script(wrap(readFileSync(file, "utf8")), { filename: file, cachedData: bytecode(file) });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle.exports, requireLazily, bundle, file, dirname(file));
  return bundle.exports;
}
