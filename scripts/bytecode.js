// Compiles a bundle ahead of time. src/runtime/load-bundle.ts loads the result.
import { readFileSync, writeFileSync } from "node:fs";
import Module from "node:module";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

export function writeBytecode(file) {
  // V8 would compile each function only when it is first called. The flag must be back before the bytecode is taken,
  // because bytecode is accepted only under the flags that it records.
  setFlagsFromString("--no-lazy");
  const script = new Script(Module.wrap(readFileSync(file, "utf8")), { filename: file });
  setFlagsFromString("--lazy");
  writeFileSync(`${file}.bytecode`, script.createCachedData());
}
