// Puts sources into the evaluator's virtual store, and checks them against what was asked for. Each input is fetched
// once, so that a whole evaluation sees one version of a branch or a work tree.

import { type Bytes, decode, encode } from "../base/bytes.ts";
import { ContextElement, ContextString } from "../base/context.ts";
import { constant, once } from "../base/once.ts";
import type { Evaluator } from "../evaluator.ts";
import { FetchError, type FetchedTree, type Input, type TreeFacts } from "../host/fetcher.ts";
import type { TreeMount } from "../store/files.ts";
import { parseHash, printHash } from "../store/hash.ts";
import { fixedOutputPath, isStorePath, nameFault, nameOf, storePathOf } from "../store/paths.ts";
import { flagOf, inputKey, narHashOf, numberOf, requiredText, revOf, textOf, withAttributes } from "./attributes.ts";
import { describeInput } from "./input.ts";
import { explainMissing } from "./missing.ts";
import { Registries } from "./registry.ts";
import { FORGES } from "./schemes.ts";

export interface Tree {
  /** Where to read it. For a local tree this is a stand-in, and the functions below hash the tree. */
  readonly root: Bytes;
  readonly storePath: () => Bytes;
  readonly narHash: () => string;
  readonly facts: () => TreeFacts;
}

export function storePathString(storePath: Bytes, suffix: Bytes = ""): ContextString {
  return new ContextString(storePath + suffix, new ContextElement("path", storePath));
}

function statedFacts(input: Input): TreeFacts {
  return {
    rev: revOf(input),
    dirtyRev: textOf(input, "dirtyRev")?.replace(/-dirty$/, ""),
    revCount: constant(numberOf(input, "revCount")),
    lastModified: constant(numberOf(input, "lastModified")),
  };
}

/** Like Nix, believe a revision, a count or a date that the input states. */
function joinFacts(stated: TreeFacts, found: TreeFacts): TreeFacts {
  return {
    rev: stated.rev ?? found.rev,
    dirtyRev: found.dirtyRev,
    revCount: stated.revCount ?? found.revCount,
    lastModified: stated.lastModified ?? found.lastModified,
  };
}

function storeName(input: Input): Bytes {
  const name = encode(textOf(input, "name") ?? "source");
  const fault = nameFault(name);
  if (fault !== null) throw new FetchError(`invalid store path name: ${decode(fault)}`);
  return name;
}

class Trees {
  readonly registries: Registries;
  /** What each remote entry of the search path came to. */
  readonly searchPath = new Map<Bytes, Bytes | null>();
  private readonly fetched = new Map<string, Tree>();

  constructor(private readonly ev: Evaluator) {
    this.registries = new Registries(
      ev.host.fetcher,
      (message) => ev.warn(encode(message)),
      () => ev.settings.useRegistries,
    );
  }

  /** A final input, as from a lock file or a pinned registry, states all its facts, so any copy with its hash will do. */
  fetch(asked: Input, isLocked: boolean): Tree {
    const [input, isFinal] = [withAttributes(asked, { __final: undefined }), isLocked || asked.__final === true];
    const key = `${isFinal} ${inputKey(input)}`;
    const tree = this.fetched.get(key) ?? this.findByHash(input, isFinal) ?? this.fetchAndCheck(input, isFinal);
    this.fetched.set(key, tree);
    return tree;
  }

  private findByHash(input: Input, isFinal: boolean): Tree | undefined {
    const { fetcher } = this.ev.host;
    const narHash = narHashOf(input);
    const stated = statedFacts(input);
    const lacksRev = (input.type === "git" || FORGES.includes(input.type)) && stated.rev === undefined;
    if (narHash === undefined || (lacksRev && !isFinal)) return undefined;
    const storePath = fixedOutputPath(storeName(input), "nar", parseHash(narHash));
    const location =
      fetcher.locateInStore(storePath) ?? (isFinal && input.type !== "path" ? fetcher.cachedTree(narHash) : undefined);
    if (location === undefined) return undefined;
    const facts = isFinal ? stated : joinFacts(stated, this.factsOnDemand(input));
    return this.mountHashed(input, narHash, this.mountOf(input, { location }), () => facts);
  }

  /** The store holds no dates or counts. They are fetched after all, but only if someone looks. */
  private factsOnDemand(input: Input): TreeFacts {
    const found = once(() => this.ev.host.fetcher.fetchTree(input).facts());
    const isCounted = input.type === "git" && !flagOf(input, "shallow");
    return {
      revCount: isCounted ? () => found().revCount?.() ?? 0 : undefined,
      lastModified: input.type === "file" ? undefined : () => found().lastModified?.() ?? 0,
    };
  }

  private fetchAndCheck(input: Input, isFinal: boolean): Tree {
    const stated = statedFacts(input);
    const inStore = input.type === "path" ? this.storeObject(input, stated) : undefined;
    const tree = inStore ?? this.mountFetched(input, this.ev.host.fetcher.fetchTree(input), stated);
    const expected = narHashOf(input);
    if (expected !== undefined && expected !== tree.narHash()) {
      throw new FetchError(
        `NAR hash mismatch in input '${describeInput(input)}', expected '${expected}' but got '${tree.narHash()}'`,
      );
    }
    return isFinal ? { ...tree, facts: () => stated } : tree;
  }

  private mountFetched(input: Input, fetched: FetchedTree, stated: TreeFacts): Tree {
    const facts = once(() => joinFacts(stated, fetched.facts()));
    if (fetched.narHash !== undefined)
      return this.mountHashed(input, fetched.narHash, this.mountOf(input, fetched), facts);
    return this.mountLazily(input, this.mountOf(input, fetched), facts);
  }

  private mountOf(input: Input, { location, tracks, hash }: Omit<FetchedTree, "facts">): TreeMount {
    const root = encode(location);
    return {
      root,
      includes: tracks,
      hash,
      explainMissing: (path) => explainMissing(this.ev.host, input, root, tracks !== undefined, path),
    };
  }

  private mountHashed(input: Input, narHash: string, mount: TreeMount, facts: () => TreeFacts): Tree {
    const root = fixedOutputPath(storeName(input), "nar", parseHash(narHash));
    this.ev.files.mount(root, mount);
    return { root, storePath: () => root, narHash: () => narHash, facts };
  }

  private mountLazily(input: Input, mount: TreeMount, facts: () => TreeFacts): Tree {
    const { files } = this.ev;
    const name = storeName(input);
    const root = files.mountLazily(mount);
    const narHash = (): string => printHash(files.narHash(root), "sri");
    const storePath = (): Bytes =>
      name === "source" ? files.spell(root) : this.mountHashed(input, narHash(), mount, facts).root;
    return { root, storePath, narHash, facts };
  }

  /** A path into the store, which may be the virtual one. A source there is its own store path. */
  private storeObject(input: Input, stated: TreeFacts): Tree | undefined {
    const { files } = this.ev;
    const path = encode(requiredText(input, "path")).replace(/\/+$/, "");
    const object = storePathOf(path);
    if (object === null || !isStorePath(object)) return undefined;
    files.allow(object);
    const root = files.pathFrom(path);
    const place = files.stat(root) === null ? undefined : files.view(files.resolve(root));
    if (place === undefined || !("root" in place)) return undefined;
    const facts = (): TreeFacts => joinFacts(stated, { lastModified: () => 0 });
    if (path !== object || nameOf(object) !== "source") return this.mountLazily(input, place, facts);
    return { root, storePath: () => object, narHash: () => printHash(files.narHash(root), "sri"), facts };
  }
}

/** Keyed by evaluator, so it ties no two together and keeps none alive. */
const byEvaluator = new WeakMap<Evaluator, Trees>();

export function treesOf(ev: Evaluator): Trees {
  const trees = byEvaluator.get(ev) ?? new Trees(ev);
  byEvaluator.set(ev, trees);
  return trees;
}
