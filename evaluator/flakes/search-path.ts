// Entries of the search path, and file arguments, that are not on this machine: URLs, `channel:` and `flake:`.

import { type Bytes, decode, encode } from "../base/bytes.ts";
import type { Evaluator } from "../evaluator.ts";
import { parseFlakeRef } from "../fetchers/reference.ts";
import { treesOf } from "../fetchers/trees.ts";
import { expandChannel } from "../fetchers/url.ts";
import { FetchError } from "../host/fetcher.ts";

/** The path of the fetched tree. */
export function fetchAddress(ev: Evaluator, address: string): Bytes {
  const trees = treesOf(ev);
  if (!address.startsWith("flake:")) return trees.fetch({ type: "tarball", url: expandChannel(address) }, false).root;
  const { input } = trees.registries.resolve(parseFlakeRef(address.slice("flake:".length), { isFlake: false }));
  return trees.fetch(input, false).root;
}

/** Null, after a warning, for an entry that cannot be fetched: as in Nix, the search goes on. */
export function resolveSearchPathEntry(ev: Evaluator, entry: Bytes): Bytes | null {
  const known = treesOf(ev).searchPath;
  if (!known.has(entry)) {
    try {
      known.set(entry, fetchAddress(ev, decode(entry)));
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      ev.warn(`Nix search path entry '${entry}' cannot be downloaded, ignoring: ${encode(error.message)}`);
      known.set(entry, null);
    }
  }
  return known.get(entry) ?? null;
}
