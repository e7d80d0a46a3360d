// flake.lock, versions 5 to 7, as a graph. We read lock files and never write one.
import { jsonObject, narHashOf } from "../fetchers/attributes.ts";
import { isLocked, knownAttributes, relativePathOf } from "../fetchers/input.ts";
import { describeFlakeRef, type FlakeRef, flakeRefFromAttributes } from "../fetchers/reference.ts";
import { FetchError } from "../host/fetcher.ts";

/** Input names from the root flake down, as in `home-manager/nixpkgs`. */
export type InputPath = readonly string[];

/** An input is a node of its own, or follows the input at a path. */
export type Edges<Node> = Map<string, Node | InputPath>;

export interface LockedNode {
  readonly inputs: Edges<LockedNode>;
  readonly locked: FlakeRef;
  readonly original: FlakeRef;
  readonly isFlake: boolean;
  /** For a relative `path:`, the flake that it is relative to. */
  readonly parent?: InputPath;
}

export function isFollows<Node>(edge: Node | InputPath): edge is InputPath {
  return Array.isArray(edge);
}

function inputPath(json: unknown, what: string): InputPath {
  if (Array.isArray(json) && json.every((name) => typeof name === "string")) return json;
  throw new FetchError(`${what} is not a list of input names`);
}

function readNode(json: Record<string, unknown>): LockedNode {
  // Version 5 kept the hash and the date apart, in `info`.
  const locked = flakeRefFromAttributes(
    knownAttributes({ ...jsonObject(json.locked, "'locked'"), ...jsonObject(json.info ?? {}, "'info'") }),
  );
  if (!isLocked(locked.input) && relativePathOf(locked.input) === undefined && narHashOf(locked.input) === undefined) {
    throw new FetchError(`'${describeFlakeRef(locked)}' is not locked: it has neither a revision nor a NAR hash`);
  }
  return {
    inputs: new Map(),
    locked,
    original: flakeRefFromAttributes(knownAttributes(jsonObject(json.original, "'original'"))),
    isFlake: json.flake !== false,
    parent: json.parent === undefined ? undefined : inputPath(json.parent, "'parent'"),
  };
}

function readGraph(file: Record<string, unknown>): Edges<LockedNode> {
  const { version = 0, root } = file;
  if (version !== 5 && version !== 6 && version !== 7) {
    throw new FetchError(`it has unsupported version ${JSON.stringify(version)} (5 to 7 are known)`);
  }
  if (typeof root !== "string") throw new FetchError("it names no root node");
  const nodes = new Map(Object.entries(jsonObject(file.nodes, "'nodes'")));
  const read = new Map<string, LockedNode>();

  function nodeFor(key: string, name: string): LockedNode {
    const known = read.get(key);
    if (known !== undefined) return known;
    if (key === root) throw new FetchError(`input '${name}' makes a cycle to the root node`);
    if (!nodes.has(key)) throw new FetchError(`input '${name}' references missing node '${key}'`);
    let node: LockedNode;
    try {
      node = readNode(jsonObject(nodes.get(key), "its node"));
    } catch (error) {
      throw error instanceof FetchError ? new FetchError(`input '${name}': ${error.message}`) : error;
    }
    read.set(key, node);
    readEdges(key, node.inputs);
    return node;
  }

  function readEdges(key: string, edges: Edges<LockedNode>): Edges<LockedNode> {
    const inputs = jsonObject(jsonObject(nodes.get(key), `node '${key}'`).inputs ?? {}, `'inputs' of node '${key}'`);
    for (const [name, edge] of Object.entries(inputs)) {
      edges.set(name, typeof edge === "string" ? nodeFor(edge, name) : inputPath(edge, `input '${name}'`));
    }
    return edges;
  }
  return readEdges(root, new Map());
}

/** Gives the root's inputs. */
export function parseLockFile(text: string, path: string): Edges<LockedNode> {
  try {
    return readGraph(jsonObject(JSON.parse(text), "its content"));
  } catch (error) {
    if (!(error instanceof FetchError || error instanceof SyntaxError)) throw error;
    const invalid = /^<{7} /m.test(text)
      ? "it holds an unresolved merge conflict"
      : `it is not valid JSON (${error.message})`;
    throw new FetchError(`cannot read lock file '${path}': ${error instanceof SyntaxError ? invalid : error.message}`);
  }
}

/** The node that a path leads to through any `follows`; undefined if there is none. */
export function findInput<Node extends { readonly inputs: Edges<Node> }>(
  root: Node,
  path: InputPath,
  following: readonly string[] = [],
): Node | undefined {
  const chain = [...following, path.join("/")];
  if (following.includes(path.join("/"))) throw new FetchError(`follow cycle detected: [${chain.join(" -> ")}]`);
  let node: Node | undefined = root;
  for (const name of path) {
    const edge: Node | InputPath | undefined = node?.inputs.get(name);
    node = edge !== undefined && isFollows(edge) ? findInput(root, edge, chain) : edge;
  }
  return node;
}
