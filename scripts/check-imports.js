// Fails if the source breaks the rules of layers.js: node scripts/check-imports.js [ROOT]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { layerProblems } from "./layers.js";

const root = process.argv[2] ?? ".";

function importsOf(file) {
  const text = readFileSync(join(root, file), "utf8");
  return ts.preProcessFile(text, true, true).importedFiles.map(({ fileName, pos }) => ({
    path: fileName.startsWith(".") ? posix.join(posix.dirname(file), fileName) : fileName,
    isOurs: fileName.startsWith("."),
    isType: text.startsWith("import type ", text.lastIndexOf("import", pos)),
  }));
}

const files = ["bin", "components", "src", "evaluator"]
  .filter((folder) => existsSync(join(root, folder)))
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => posix.join(folder, name)))
  .filter((file) => /\.tsx?$/.test(file));
const problems = layerProblems(new Map(files.map((file) => [file, importsOf(file)])));
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
