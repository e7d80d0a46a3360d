// Each kind of input: its attributes, its URL form in both directions, and what makes it locked.

import { FetchError, type Input } from "../host/fetcher.ts";
import { flagOf, inputKey, isRefName, isRev, NULL_REV, narHashOf, requiredText, revOf, textOf } from "./attributes.ts";
import { BadUrl, localPathOf, parseGitUrl, parseUrl, showUrl, splitScheme, type Url, without } from "./url.ts";

interface Scheme {
  readonly attributes: readonly string[];
  /** Undefined for a URL of another kind. `wantTree` makes a plain URL a tarball whatever its ending. */
  fromUrl(url: Url, wantTree: boolean): Input | undefined;
  /** Throws on a bad attribute, and gives the input in its canonical form. */
  check(input: Input): Input;
  toUrl(input: Input): Url;
  isLocked(input: Input): boolean;
}

const present = <T>(...values: (T | undefined)[]): T[] => values.filter((value) => value !== undefined);
const segments = (url: Url): string[] => url.path.filter((segment) => segment !== "");
const hasNarHash = (input: Input): boolean => input.narHash !== undefined;

function queryOf(values: Record<string, string | number | boolean | undefined>): Record<string, string> {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined && value !== false);
  return Object.fromEntries(entries.map(([name, value]) => [name, value === true ? "1" : String(value)]));
}

/** The attributes that a query may use to pin a path or a tarball. */
function pinsOf({ query }: Url): Partial<Input> {
  const count = (text?: string): number | undefined => (text && /^\d+$/.test(text) ? Number(text) : undefined);
  const { narHash, rev, revCount, lastModified } = query;
  return { narHash, rev, revCount: count(revCount), lastModified: count(lastModified) };
}
const PINS = ["narHash", "rev", "revCount", "lastModified"];

function checkRef(input: Input): void {
  const ref = textOf(input, "ref");
  if (ref !== undefined && !isRefName(ref)) throw new BadUrl(`invalid Git branch/tag name '${ref}'`);
}

export const FLAKE_ID = /^[a-zA-Z][\w-]*$/;

const indirect: Scheme = {
  attributes: ["id", "ref", "rev", "narHash"],
  fromUrl(url: Url): Input | undefined {
    if (url.scheme !== "flake") return undefined;
    const [id = "", ...version] = segments(url);
    const rev = version.length > 0 && isRev(version[version.length - 1]) ? version.pop() : undefined;
    if (version.length > 1) throw new BadUrl(`in flake URL '${showUrl(url)}', '${version[1]}' is not a commit hash`);
    return { type: "indirect", id, ref: version[0], rev: rev?.toLowerCase() };
  },
  check(input: Input): Input {
    if (!FLAKE_ID.test(requiredText(input, "id"))) throw new BadUrl(`'${input.id}' is not a valid flake ID`);
    checkRef(input);
    return input;
  },
  toUrl: (input: Input): Url => ({
    scheme: "flake",
    path: present(textOf(input, "id"), textOf(input, "ref"), revOf(input)),
    query: {},
  }),
  isLocked: (): boolean => false,
};

const path: Scheme = {
  attributes: ["path", ...PINS],
  fromUrl(url: Url): Input | undefined {
    if (url.scheme !== "path") return undefined;
    const shown = `path URL '${showUrl(url)}'`;
    if (url.authority) throw new FetchError(`${shown} should not have an authority ('${url.authority}')`);
    const pins = pinsOf(url);
    for (const name of Object.keys(url.query)) {
      if (!PINS.includes(name)) throw new FetchError(`${shown} has unsupported parameter '${name}'`);
      if (pins[name] === undefined) throw new FetchError(`${shown} has invalid parameter '${name}'`);
    }
    return { ...pins, type: "path", path: localPathOf(url) };
  },
  check: (input: Input): Input => ({ ...input, path: requiredText(input, "path") }),
  toUrl: (input: Input): Url => ({
    scheme: "path",
    path: requiredText(input, "path").split("/"),
    query: queryOf(without(input, "type", "path", "__final")),
  }),
  isLocked: hasNarHash,
};

function forge(type: string): Scheme {
  return {
    attributes: ["owner", "repo", "ref", "rev", "narHash", "lastModified", "host", "treeHash"],
    fromUrl(url: Url): Input | undefined {
      if (url.scheme !== type) return undefined;
      const bad = (fault: string): BadUrl => new BadUrl(`URL '${showUrl(url)}' ${fault}`);
      const [owner, repo, ...rest] = segments(url);
      if (repo === undefined) throw bad("is invalid");
      const version = rest.join("/");
      const field = isRev(version) ? "rev" : "ref";
      // Nix ignored any other parameter up to 2.34, and many flakes say `?shallow=1`.
      const { rev, ref, host, narHash } = url.query;
      const input = { type, owner, repo, rev, ref, host, narHash };
      if (version !== "" && field in url.query) {
        throw bad(`contains multiple ${field === "rev" ? "commit hashes" : "branch/tag names"}`);
      }
      const whole = version === "" ? input : { ...input, [field]: version };
      if (whole.ref !== undefined && whole.rev !== undefined) {
        throw bad(`contains both a commit hash ('${whole.rev}') and a branch/tag name ('${whole.ref}')`);
      }
      return whole;
    },
    check(input: Input): Input {
      const bad = (fault: string): BadUrl => new BadUrl(`input ${inputKey(input)} contains ${fault}`);
      requiredText(input, "owner");
      requiredText(input, "repo");
      checkRef(input);
      if (!/^[a-zA-Z0-9.-]*$/.test(textOf(input, "host") ?? "")) throw bad("an invalid instance host");
      return input;
    },
    toUrl: (input: Input): Url => ({
      scheme: type,
      path: present(textOf(input, "owner"), textOf(input, "repo"), revOf(input) ?? textOf(input, "ref")),
      query: queryOf({ narHash: narHashOf(input), host: input.host }),
    }),
    isLocked: (input: Input): boolean => input.rev !== undefined,
  };
}

const ARCHIVE_NAME = /\.(zip|tar|tgz|tar\.(gz|xz|bz2|zst))$/;

function download(type: "tarball" | "file"): Scheme {
  const attributes = ["url", "name", "unpack", ...PINS];
  return {
    attributes,
    fromUrl(url: Url, wantTree: boolean): Input | undefined {
      const isArchive = wantTree || ARCHIVE_NAME.test(url.path.at(-1) ?? "");
      const { application = isArchive ? "tarball" : "file", transport } = splitScheme(url.scheme);
      if (application !== type || !["file", "http", "https"].includes(transport)) return undefined;
      const plain = { ...url, scheme: transport, query: without(url.query, ...attributes) };
      return { ...pinsOf(url), type, url: showUrl(plain) };
    },
    check: (input: Input): Input => ({ ...input, url: requiredText(input, "url") }),
    toUrl(input: Input): Url {
      const url = parseUrl(requiredText(input, "url"));
      return { ...url, query: { ...url.query, ...queryOf({ narHash: narHashOf(input) }) } };
    },
    isLocked: hasNarHash,
  };
}

const GIT_TEXTS = ["rev", "ref", "keytype", "publicKey", "publicKeys"];
const GIT_FLAGS = ["shallow", "submodules", "lfs", "exportIgnore", "allRefs", "verifyCommit"];

const git: Scheme = {
  attributes: ["url", "name", "dirtyRev", "dirtyShortRev", ...PINS, ...GIT_TEXTS, ...GIT_FLAGS],
  fromUrl(url: Url): Input | undefined {
    if (url.scheme !== "git" && splitScheme(url.scheme).application !== "git") return undefined;
    const texts = GIT_TEXTS.map((name) => [name, url.query[name]]);
    const flags = GIT_FLAGS.filter((name) => name in url.query).map((name) => [name, url.query[name] === "1"]);
    const plain = { ...url, query: without(url.query, ...GIT_TEXTS, ...GIT_FLAGS) };
    return { ...Object.fromEntries([...texts, ...flags]), type: "git", url: showUrl(plain) };
  },
  check(input: Input): Input {
    for (const name of GIT_FLAGS) flagOf(input, name);
    checkRef(input);
    return { ...input, url: showUrl(parseGitUrl(requiredText(input, "url"))) };
  },
  toUrl(input: Input): Url {
    const url = parseUrl(requiredText(input, "url"));
    const { ref, shallow, lfs, submodules, exportIgnore } = input;
    return {
      ...url,
      scheme: url.scheme === "git" ? "git" : `git+${url.scheme}`,
      query: { ...url.query, ...queryOf({ rev: revOf(input), ref, shallow, lfs, submodules, exportIgnore }) },
    };
  },
  isLocked: (input: Input): boolean => input.rev !== undefined && input.rev !== NULL_REV,
};

const hg: Scheme = {
  attributes: ["url", "ref", "rev", "revCount", "narHash", "name"],
  fromUrl(url: Url): Input | undefined {
    const { application, transport } = splitScheme(url.scheme);
    if (application !== "hg") return undefined;
    const plain = { ...url, scheme: transport, query: without(url.query, "rev", "ref") };
    return { type: "hg", url: showUrl(plain), rev: url.query.rev, ref: url.query.ref };
  },
  check: (input: Input): Input => ({ ...input, url: requiredText(input, "url") }),
  toUrl(input: Input): Url {
    const url = parseUrl(requiredText(input, "url"));
    const query = { ...url.query, ...queryOf({ rev: revOf(input), ref: input.ref }) };
    return { ...url, scheme: `hg+${url.scheme}`, query };
  },
  isLocked: (input: Input): boolean => input.rev !== undefined,
};

export const FORGES = ["github", "gitlab", "sourcehut"];

export const SCHEMES: ReadonlyMap<string, Scheme> = new Map([
  ...Object.entries({ indirect, path, git, hg, tarball: download("tarball"), file: download("file") }),
  ...FORGES.map((type): [string, Scheme] => [type, forge(type)]),
]);
