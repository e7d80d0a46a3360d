/** The first script of every evaluation thread. It runs the bundle named in `argv`, from the bytecode that the build left. */
import { readFileSync } from "node:fs";
import { wrap } from "node:module";
import { Script } from "node:vm";

const file = process.argv.pop() as string;

/** V8 itself refuses bytecode from another version of Node, and then compiles the source. */
function bytecode(): Buffer | undefined {
  try {
    return readFileSync(`${file}.bytecode`);
  } catch {
    return undefined;
  }
}

const script = new Script(wrap(readFileSync(file, "utf8")), { filename: file, cachedData: bytecode() });
script.runInThisContext()({}, require, {}, file, import.meta.dirname);
