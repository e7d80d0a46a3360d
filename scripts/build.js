// Bundles every `NAME.entry.ts` to `dist/NAME.cjs`, and every `NAME.entry.tsx` to `dist/NAME.mjs`.
// CommonJS starts faster; only Ink, with its top-level await, needs an ES module.
import { hash } from "node:crypto";
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as esbuild from "esbuild";
import { writeBytecode } from "./bytecode.js";
import { uiOptions } from "./ui-bundle.js";

/** The bundles whose start holds up an answer. */
const WAITED_FOR = /^(eval|(diff|explorer)-worker|search-(checker|command|surveyor))\.cjs$/;

function entryPoints(root, suffix) {
  const files = readdirSync(root)
    .filter((name) => ["bin", "components", "src", "evaluator"].includes(name))
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)));
  return files.filter((file) => file.endsWith(suffix)).map((file) => ({ in: file, out: basename(file, suffix) }));
}

/** Names the trees in the parse cache: it changes with the parser, and with the format of the cache. */
function parserVersion(root) {
  const folders = ["evaluator/syntax", "src/host/cache"].map((folder) => join(root, folder));
  const files = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  return hash("sha256", Buffer.concat(files.sort().map((file) => readFileSync(file)))).slice(0, 8);
}

export async function build(root) {
  const outdir = join(root, "dist");
  const define = { "process.env.NODE_ENV": '"production"', PARSER_VERSION: JSON.stringify(parserVersion(root)) };
  const common = { absWorkingDir: root, outdir, bundle: true, platform: "node", target: "node20", write: false };
  const results = await Promise.all([
    esbuild.build({
      ...common,
      entryPoints: entryPoints(root, ".entry.ts"),
      format: "cjs",
      minifyWhitespace: true,
      outExtension: { ".js": ".cjs" },
      define: { ...define, "import.meta.dirname": "__dirname" },
    }),
    esbuild.build({
      ...common,
      ...uiOptions,
      entryPoints: entryPoints(root, ".entry.tsx"),
      format: "esm",
      outExtension: { ".js": ".mjs" },
      define,
    }),
  ]);
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir);
  for (const { path, text } of results.flatMap((result) => result.outputFiles)) {
    writeFileSync(path, text);
    if (WAITED_FOR.test(basename(path))) writeBytecode(path);
  }
  chmodSync(join(outdir, "nixplore.cjs"), 0o755);
}
