// Compiles bundles ahead of time. src/runtime/load-bundle.ts loads the result.
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

/** The bundles whose start holds up an answer. */
const WAITED_FOR = /^(eval|screen|[\w-]+-worker|search-(checker|command|surveyor))\.cjs$/;

function compile(file) {
  // V8 would compile each function only when it is first called. The flag must be back before the bytecode is taken,
  // because bytecode is accepted only under the flags that it records.
  setFlagsFromString("--no-lazy");
  const script = new Script(Module.wrap(readFileSync(file, "utf8")), { filename: file });
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

/** Each version of Node takes only its own, so one build can hold several. */
export function addBytecode(dist) {
  for (const name of readdirSync(dist).filter((each) => WAITED_FOR.test(each))) {
    const target = join(dist, `${name}.${process.version}.bytecode`);
    if (existsSync(target)) continue;
    writeFileSync(`${target}.${process.pid}`, compile(join(dist, name)));
    renameSync(`${target}.${process.pid}`, target);
  }
}
