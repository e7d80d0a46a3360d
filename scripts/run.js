// Runs a TypeScript file of this checkout, which Node 20 cannot do alone: node scripts/run.js FILE [ARGUMENT…]
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as esbuild from "esbuild";

const [entry] = process.argv.splice(2, 1);
const root = fileURLToPath(new URL("..", import.meta.url));
const outfile = resolve(root, `node_modules/.cache/run-${process.pid}.mjs`);
await esbuild.build({
  entryPoints: [entry],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
process.on("exit", () => rmSync(outfile, { force: true }));
await import(pathToFileURL(outfile).href);
