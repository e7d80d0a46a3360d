// What esbuild needs beyond the defaults to bundle Ink. The replacements reach into Ink's own files, which is why
// package.json pins its version.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const standIns = fileURLToPath(new URL("../components/ink", import.meta.url));
const UNUSED = "export default () => { throw new Error('left out of the bundle'); };";

/** By the path that Ink imports. */
const REPLACEMENTS = {
  "./output.js": 'export { Output as default } from "./output.ts";',
  "./measure-text.js": 'export { measureText as default } from "./measure.ts";',
  "./wrap-text.js": 'export { wrapText as default } from "./measure.ts";',
  "./sanitize-ansi.js": 'export { sanitizeAnsi as default } from "./measure.ts";',
  "widest-line": 'export { widestLine as default } from "./measure.ts";',
  // A failure while drawing must end the program, not be drawn. React swallows a rethrow, so it leaves the render.
  "./ErrorOverview.js": "export default ({ error }) => { process.nextTick(() => { throw error; }); return null; };",
  // The terminal is restored and sized by src/explorer/terminal.
  "signal-exit": "export default () => () => {};",
  "cli-cursor": "export default { show() {}, hide() {} };",
  "terminal-size": UNUSED,
  "wrap-ansi": UNUSED,
  "./devtools.js": "",
};

const EMBEDDED = /"data:application\/octet-stream;base64,([\w+/=]+)"/;

/** Yoga's entry module, with its WebAssembly instantiated in place. */
const yogaAtOnce = (loader) => `
  import loadYoga from "../binaries/yoga-wasm-base64-esm.js";
  import wrapAssembly from "./wrapAssembly.js";
  const compiled = new WebAssembly.Module(Buffer.from("${EMBEDDED.exec(readFileSync(loader, "utf8"))[1]}", "base64"));
  const yoga = { instantiateWasm: (imports, take) => take(new WebAssembly.Instance(compiled, imports)) };
  loadYoga(yoga);
  export default wrapAssembly(yoga);
  export * from "./generated/YGEnums.js";`;

export const leanInk = {
  name: "lean-ink",
  setup(build) {
    build.onResolve({ filter: /^(\.\/[\w-]+\.js|[a-z-]+)$/ }, ({ path, importer }) => {
      const isReplaced = /node_modules[\\/]ink[\\/]build/.test(importer) && Object.hasOwn(REPLACEMENTS, path);
      return isReplaced ? { path, namespace: "lean-ink" } : undefined;
    });
    build.onLoad({ filter: /./, namespace: "lean-ink" }, ({ path }) => ({
      contents: REPLACEMENTS[path],
      resolveDir: standIns,
    }));
    // Only a script can be loaded from bytecode, and a script cannot await at its top, as these two do.
    build.onLoad({ filter: /ink[\\/]build[\\/]reconciler\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll("isDev()", "false"),
    }));
    build.onLoad({ filter: /yoga-layout[\\/]dist[\\/]src[\\/]index\.js$/ }, ({ path }) => ({
      contents: yogaAtOnce(join(path, "../../binaries/yoga-wasm-base64-esm.js")),
    }));
    build.onLoad({ filter: /yoga-wasm-base64-esm\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(EMBEDDED, '""').replace("import.meta.url", '""'),
    }));
  },
};
