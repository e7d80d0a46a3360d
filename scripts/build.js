// Bundles every `NAME.entry.ts` to `dist/NAME.cjs`, and every `NAME.entry.tsx` to `dist/NAME.mjs`.
// CommonJS starts faster; only Ink, with its top-level await, needs an ES module.
import { hash } from "node:crypto";
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as esbuild from "esbuild";
import { uiOptions } from "./ui-bundle.js";

const SOURCES = ["bin", "components", "src", "evaluator"];

const filesIn = (root, folders) =>
  folders
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => /\.tsx?$/.test(file))
    .sort();

const entryPoints = (root, suffix) =>
  filesIn(root, SOURCES)
    .filter((file) => file.endsWith(suffix))
    .map((file) => ({ in: file, out: basename(file, suffix) }));

const hashOf = (root, files) => hash("sha256", Buffer.concat(files.map((file) => readFileSync(join(root, file)))));

/** What the caches are keyed on. A file's time would not do: the Nix store and npm's archives have none. */
const versions = (root) => ({
  PARSER_VERSION: JSON.stringify(hashOf(root, filesIn(root, ["evaluator/syntax", "src/host/cache"])).slice(0, 8)),
  BUILD_ID: JSON.stringify(hashOf(root, [...filesIn(root, SOURCES), "package.json", "package-lock.json"]).slice(0, 16)),
});

export async function build(root) {
  const outdir = join(root, "dist");
  const define = { "process.env.NODE_ENV": '"production"', ...versions(root) };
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
  for (const { path, text } of results.flatMap((result) => result.outputFiles)) writeFileSync(path, text);
  chmodSync(join(outdir, "nixplore.cjs"), 0o755);
}
