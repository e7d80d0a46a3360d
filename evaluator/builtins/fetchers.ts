import { type Bytes, decode, encode } from "../base/bytes.ts";
import { NixError } from "../errors/error.ts";
import { asNixErrors } from "../errors/fetching.ts";
import { Coerce, coerceToText } from "../eval/coerce.ts";
import type { Evaluator } from "../evaluator.ts";
import { checkInput, checkUrl, isPinned } from "../fetchers/access.ts";
import { narHashOf } from "../fetchers/attributes.ts";
import { describeInput, hidePassword, inputFromAttributes, inputFromUrl } from "../fetchers/input.ts";
import { plainAttribute } from "../fetchers/nix-values.ts";
import { type Revision, sourceInfo } from "../fetchers/source-info.ts";
import { storePathString, treesOf } from "../fetchers/trees.ts";
import { expandChannel, parseUrl } from "../fetchers/url.ts";
import { FetchError, type Input } from "../host/fetcher.ts";
import { type Hash, parseHash, parseHashOrEmpty, printHash } from "../store/hash.ts";
import { fixedOutputPath, nameFault } from "../store/paths.ts";
import { Attrs } from "../values/attrs.ts";
import { expectPlainString } from "../values/expect.ts";
import { ContextCollector } from "../values/strings.ts";
import { force } from "../values/thunk.ts";
import { NixPath, type Value } from "../values/value.ts";
import { arg, builtin } from "./declare.ts";

interface Download {
  readonly url: string;
  readonly name: Bytes;
  readonly hash: Hash | undefined;
}

function readDownload(ev: Evaluator, who: string, argument: Value, defaultName?: Bytes): Download {
  const entries = argument instanceof Attrs ? argument.entries(ev.symbols) : [["url", argument] as const];
  const unknown = entries.find(([key]) => !["url", "name", "sha256"].includes(key));
  if (unknown !== undefined) throw new NixError(`unsupported argument '${unknown[0]}' to '${who}'`);
  const {
    url,
    name: given,
    sha256,
  } = Object.fromEntries(entries.map(([key, lazy]) => [key, expectPlainString(ev, lazy)]));
  if (url === undefined) throw new NixError("'url' argument required");
  const hash = sha256 === undefined ? undefined : parseHashOrEmpty(sha256, "sha256", (message) => ev.warn(message));
  const name = given || (given === undefined && defaultName) || url.replace(/\/+$/, "").replace(/^.*\//s, "");
  const fault = nameFault(name);
  if (fault !== null) {
    throw new NixError(
      `invalid store path name when fetching URL '${url}': ${fault}. Please pass a valid 'name' attribute to '${who}'.`,
    );
  }
  if (ev.settings.pure && hash === undefined)
    throw new NixError(`in pure evaluation mode, '${who}' requires a 'sha256' argument`);
  asNixErrors(() => checkUrl(ev, expandChannel(decode(url))));
  return { url: decode(url), name, hash };
}

function fetchUrl(ev: Evaluator, { url, name, hash: expected }: Download): Bytes {
  const { fetcher } = ev.host;
  const stored = expected && fetcher.locateInStore(fixedOutputPath(name, "flat", expected));
  const wanted = expected && printHash(expected, "base16");
  const { location, sha256 } = stored && wanted ? { location: stored, sha256: wanted } : fetcher.fetchFile(url, wanted);
  const hash = parseHash(sha256, "sha256");
  if (expected !== undefined && sha256 !== wanted) {
    const [specified, got] = [expected, hash].map((each) => `sha256:${printHash(each, "nix32")}`);
    throw new FetchError(
      `hash mismatch in file downloaded from '${hidePassword(url)}':\n  specified: ${specified}\n  got:       ${got}`,
    );
  }
  const storePath = fixedOutputPath(name, "flat", hash);
  ev.files.mount(storePath, { root: encode(location) });
  return storePath;
}

const addressText = (ev: Evaluator, value: Value): string =>
  decode(coerceToText(ev, value, new ContextCollector(), Coerce.Plain));

function readAttributes(ev: Evaluator, attrs: Attrs): Record<string, string | number | boolean> {
  const entries = attrs.entries(ev.symbols).map(([name, lazy]) => {
    const value = force(lazy);
    return [decode(name), value instanceof NixPath ? addressText(ev, value) : plainAttribute(name, value)];
  });
  return Object.fromEntries(entries);
}

function treeInput(ev: Evaluator, argument: Value): Input {
  if (!(argument instanceof Attrs)) return inputFromUrl(parseUrl(addressText(ev, argument)));
  const attributes = readAttributes(ev, argument);
  if (attributes.type === undefined) throw new NixError("argument 'type' is missing in call to 'fetchTree'");
  if (attributes.__final !== undefined)
    throw new NixError("input attribute '__final' is not allowed in call to 'fetchTree'");
  if (attributes.name !== undefined)
    throw new NixError(encode("argument 'name' isn’t supported in call to 'fetchTree'"));
  return inputFromAttributes(attributes.type === "git" ? { shallow: true, ...attributes } : attributes);
}

function gitInput(ev: Evaluator, argument: Value): Input {
  const attributes = argument instanceof Attrs ? readAttributes(ev, argument) : { url: addressText(ev, argument) };
  if ("type" in attributes) throw new NixError("unexpected argument 'type'");
  const defaults = "submodules" in attributes && attributes.submodules ? {} : { exportIgnore: true };
  return inputFromAttributes({ ...defaults, ...attributes, type: "git" });
}

function fetchTree(ev: Evaluator, who: string, asked: Input, revision: Revision): Attrs {
  const shown = describeInput(asked);
  if (ev.settings.pure && !isPinned(ev, asked) && (narHashOf(asked) === undefined || asked.type === "indirect")) {
    throw new FetchError(`in pure evaluation mode, '${who}' doesn't fetch unlocked input '${shown}'`);
  }
  const trees = treesOf(ev);
  return asNixErrors(() => {
    const { input } =
      asked.type === "indirect" ? trees.registries.resolve({ input: asked, dir: "" }) : { input: asked };
    checkInput(ev, input);
    const tree = trees.fetch(input, false);
    return sourceInfo(ev, tree, input, tree.facts(), revision);
  }, `cannot fetch '${shown}'`);
}

export const fetcherBuiltins = [
  builtin({
    name: "fetchurl",
    args: [arg.any("source")],
    doc: "Downloads a file and gives its store path. Takes a URL, or `{ url, sha256 ? , name ? }`. Pure evaluation needs `sha256`.",
    run: (ev, source) => storePathString(asNixErrors(() => fetchUrl(ev, readDownload(ev, "fetchurl", source)))),
  }),
  builtin({
    name: "fetchTarball",
    global: true,
    args: [arg.any("source")],
    doc: "Downloads and unpacks an archive, and gives the store path of its contents. Takes a URL, or `{ url, sha256 ? , name ? }`, where `sha256` is the hash of the unpacked tree.",
    run(ev, source) {
      const { url, name, hash } = readDownload(ev, "fetchTarball", source, "source");
      const input = { type: "tarball", url: expandChannel(url), name, narHash: hash && printHash(hash, "sri") };
      return storePathString(asNixErrors(() => treesOf(ev).fetch(input, true).storePath()));
    },
  }),
  builtin({
    name: "fetchGit",
    global: true,
    args: [arg.any("source")],
    doc: "Fetches a git commit, or the tracked files of a work tree, and gives `outPath`, `rev`, `lastModified` and more. Takes a URL or a path, or `{ url, ref ? , rev ? , name ? , submodules ? , shallow ? , allRefs ? , exportIgnore ? }`.",
    run: (ev, source) => asNixErrors(() => fetchTree(ev, "fetchGit", gitInput(ev, source), "zeros-if-dirty")),
  }),
  builtin({
    name: "fetchTree",
    global: true,
    args: [arg.any("input")],
    doc: 'Fetches a source of any type that a flake input may have, and gives `outPath`, `narHash` and what else is known of it. Takes a URL such as `"github:owner/repo"`, or a set with a `type`.',
    run: (ev, input) => asNixErrors(() => fetchTree(ev, "fetchTree", treeInput(ev, input), "as-found")),
  }),
  builtin({
    name: "fetchMercurial",
    global: true,
    args: [arg.any("source")],
    doc: "In Nix, fetches a Mercurial repository. nixplore does not support it: calling it is an error.",
    run(): never {
      throw new NixError("'fetchMercurial' is not supported by nixplore");
    },
  }),
];
