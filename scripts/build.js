// Bundles every `NAME.entry.ts` and `NAME.entry.tsx` to `dist/NAME.cjs`. CommonJS starts faster, and from bytecode.
import { hash } from "node:crypto";
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as esbuild from "esbuild";
import { leanInk } from "./ui-bundle.js";

const SOURCES = ["bin", "components", "src", "evaluator"];

const filesIn = (root, folders) =>
  folders
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => /\.tsx?$/.test(file))
    .sort();

const ENTRY = /\.entry\.tsx?$/;

const entryPoints = (root) =>
  filesIn(root, SOURCES)
    .filter((file) => ENTRY.test(file))
    .map((file) => ({ in: file, out: basename(file).replace(ENTRY, "") }));

const hashOf = (root, files) => hash("sha256", Buffer.concat(files.map((file) => readFileSync(join(root, file)))));

/** What the caches are keyed on. A file's time would not do: the Nix store and npm's archives have none. */
const versions = (root) => ({
  PARSER_VERSION: JSON.stringify(hashOf(root, filesIn(root, ["evaluator/syntax", "src/host/cache"])).slice(0, 8)),
  BUILD_ID: JSON.stringify(hashOf(root, [...filesIn(root, SOURCES), "package.json", "package-lock.json"]).slice(0, 16)),
});

/** Loading string-width starts ICU and compiles the table of emoji, which most runs never need. */
const lazyStringWidth = {
  name: "lazy-string-width",
  setup(build) {
    build.onResolve({ filter: /^string-width$/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "lazy" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "lazy" }, () => ({
      contents: 'export default (text) => require("string-width").default(text);',
      resolveDir: build.initialOptions.absWorkingDir,
    }));
  },
};

/** esbuild leaves regexes as they are, and one wide character makes V8 decode a whole bundle slowly, to twice the size. */
const toAscii = (code) =>
  code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

export async function build(root) {
  const outdir = join(root, "dist");
  const { outputFiles } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: entryPoints(root),
    outdir,
    outExtension: { ".js": ".cjs" },
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    minifyWhitespace: true,
    define: { "process.env.NODE_ENV": '"production"', "import.meta.dirname": "__dirname", ...versions(root) },
    plugins: [leanInk, lazyStringWidth],
    write: false,
  });
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir);
  for (const { path, text } of outputFiles) writeFileSync(path, toAscii(text));
  chmodSync(join(outdir, "nixplore.cjs"), 0o755);
}
