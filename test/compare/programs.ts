// The comparison on generated programs: values with their contexts, and the words of errors.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encode } from "../../evaluator/base/bytes.ts";
import { batches, show, Tally } from "./answers.ts";
import { generateProgram } from "./generate/expressions.ts";
import { PRELUDE } from "./generate/templates.ts";
import { knownDifference } from "./known.ts";
import { ask } from "./ours.ts";
import type { Random } from "./random.ts";
import type { Reference } from "./reference.ts";

/** Any value as one line, worked out by the interpreter under test. */
const DESCRIBE = `with builtins;
let
  plain = s: replaceStrings [ "\\n" "\\r" "\\t" ] [ "\\\\n" "\\\\r" "\\\\t" ] (unsafeDiscardStringContext s);
  join = concatStringsSep " ";
  describe = depth: v: if depth == 0 then "..." else {
    string = "'\${plain v}'" + (if hasContext v then toJSON (getContext v) else "");
    path = plain (toString v);
    float = "\${toJSON v}~\${toString v}";
    list = "[\${join (map (describe (depth - 1)) v)}]";
    set = "{\${join (map (name: "\${plain name}=\${describe (if v ? drvAttrs then 1 else depth - 1) v.\${name}}") (attrNames v))}}";
    lambda = "function\${toJSON (functionArgs v)}";
  }.\${typeOf v} or (toJSON v);
in
{ describe = describe 6; }`;

/** The files that the programs' paths name. */
function writeTree(tree: string): void {
  mkdirSync(join(tree, "sub"), { recursive: true });
  writeFileSync(join(tree, "a"), "a\n");
  writeFileSync(join(tree, "run"), "./.", { mode: 0o755 });
  writeFileSync(join(tree, "sub/b.nix"), "{ b = ./b.nix; c = __curPos; }");
  writeFileSync(join(tree, "sub/default.nix"), "[ 1 ./. ]");
  symlinkSync("sub/b.nix", join(tree, "link"));
  symlinkSync("../tree/sub", join(tree, "up"));
  symlinkSync("nowhere", join(tree, "dangling"));
}

export async function comparePrograms(reference: Reference, scratch: string, random: Random, count: number) {
  const folder = join(scratch, "programs");
  const tally = new Tally("generated programs");
  writeTree(join(folder, "tree"));
  writeFileSync(join(folder, "describe.nix"), DESCRIBE);
  const scope = `import ${JSON.stringify(join(folder, "describe.nix"))}`;
  const all = Array.from({ length: count }, (_, index) => generateProgram(random, index));
  for (const programs of batches(all, 5000)) {
    const expressions = programs.map((program, i) => {
      writeFileSync(join(folder, `${i}.nix`), program);
      return `describe (import ${JSON.stringify(join(folder, `${i}.nix`))})`;
    });
    const questions = { scope, expressions };
    const [ours, theirs] = await Promise.all([ask(questions), reference.evaluate(questions)]);
    for (const [i, text] of programs.entries()) {
      const program = encode(text.replace(PRELUDE, ""));
      const [a, b] = [show(ours[i]), show(theirs[i])];
      const outcome = a === b ? `the same ${"value" in ours[i] ? "value" : "error"}` : knownDifference(program, a, b);
      if (outcome === undefined) tally.differ(program, a, b);
      else tally.count(outcome);
    }
  }
  return tally;
}
