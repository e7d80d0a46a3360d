// Which folder may import which. docs/architecture.md gives the reasons.
import { posix } from "node:path";

const BESIDE_AN_EVALUATOR = ["src/target", "src/host", "src/shared", "src/runtime", "evaluator"];

/** What each folder may import besides itself. Nothing that the UI thread's folders reach can evaluate. */
const LAYERS = {
  bin: ["components", "src", "evaluator/base"],
  components: ["src/explorer", "src/shared"],
  "src/explorer": ["src/shared", "src/runtime", "evaluator/base"],
  "src/worker": ["src/inspect", ...BESIDE_AN_EVALUATOR],
  "src/search": ["src/inspect", ...BESIDE_AN_EVALUATOR],
  "src/inspect": BESIDE_AN_EVALUATOR,
  "src/target": BESIDE_AN_EVALUATOR,
  "src/host": ["src/shared", "src/runtime", "evaluator"],
  "src/shared": ["evaluator/base"],
  "src/runtime": [],
  evaluator: [],
};

/** All that evaluator/ may import from outside. Of node:v8 it needs the heap's size. */
const WITHOUT_IO = ["node:buffer", "node:crypto", "node:path", "node:v8", "smol-toml"];

const isIn = (file, folder) => file.startsWith(`${folder}/`);

/** Values and evaluation count as one folder, which allows the circle between them and no other. */
const folderOf = (file) => posix.dirname(file).replace(/^evaluator\/values$/, "evaluator/eval");

function wrongImports(file, imports) {
  const layer = Object.keys(LAYERS).find((folder) => isIn(file, folder));
  if (layer === undefined) return [`${file} is in no known layer`];
  return imports.flatMap(({ path, isOurs }) => {
    if (!isOurs) {
      const mayDoIo = layer === "evaluator" && !WITHOUT_IO.includes(path);
      return mayDoIo ? [`${file} imports ${path}; evaluator/ must ask its host`] : [];
    }
    const isAllowed = path === "package.json" || [layer, ...LAYERS[layer]].some((folder) => isIn(path, folder));
    return isAllowed ? [] : [`${file} imports ${path}, which ${layer}/ may not`];
  });
}

function circles(files) {
  const edges = new Map();
  for (const [file, imports] of files) {
    const from = folderOf(file);
    const known = edges.get(from) ?? new Map();
    edges.set(from, known);
    for (const { path, isOurs, isType } of imports) {
      // Every part is handed the evaluator that owns it, and so names its type.
      const isHandle = isType && path === "evaluator/evaluator.ts";
      if (isOurs && !isHandle && folderOf(path) !== from) known.set(folderOf(path), `${file} imports ${path}`);
    }
  }
  const [found, done] = [[], new Set()];
  const visit = (folder, way) => {
    const start = way.findIndex((step) => step.folder === folder);
    if (start >= 0) found.push(["a circle between folders:", ...way.slice(start).map(({ by }) => by)].join("\n  "));
    if (start >= 0 || done.has(folder)) return;
    for (const [next, by] of edges.get(folder) ?? []) visit(next, [...way, { folder, by }]);
    done.add(folder);
  };
  for (const folder of edges.keys()) visit(folder, []);
  return found;
}

/** Given each file's `{ path, isOurs, isType }` imports, what breaks the rules. */
export const layerProblems = (files) => [
  ...[...files].flatMap(([file, imports]) => wrongImports(file, imports)),
  ...circles(files),
];
