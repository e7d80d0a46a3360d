// What the user's Nix has fetched already, and keeps outside the store. Nothing here is written to.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { decode, encode } from "../../../evaluator/base/bytes.ts";
import { isRev } from "../../../evaluator/fetchers/attributes.ts";
import { hashOf, printHash } from "../../../evaluator/store/hash.ts";
import { type Cell, Database } from "../files/sqlite.ts";
import { type Environment, nixFolders } from "../settings/nix-conf.ts";
import type { AdoptTask } from "./task.ts";

interface Entry {
  readonly value: Readonly<Record<string, unknown>>;
  /** When Nix last asked the server, in milliseconds. */
  readonly time: number;
}

/** Those of Nix 2.24 and later, the newest first. They share one table. */
const DATABASES = ["fetcher-cache-v4.sqlite", "fetcher-cache-v3.sqlite", "fetcher-cache-v2.sqlite"];
const TARBALL_REPOSITORIES = ["tarball-cache-v2", "tarball-cache"];

const textIn = (value: unknown): string | undefined => (typeof value === "string" && value) || undefined;

export class NixCache {
  private readonly folder: string;

  constructor(env: Environment) {
    this.folder = nixFolders(env).cache;
  }

  tarball(url: string): AdoptTask | undefined {
    const entry = this.lookUp("tarball", { url });
    return entry && this.tree(entry, entry);
  }

  /** The archive that a forge made of a commit. */
  archiveOf(rev: string): AdoptTask | undefined {
    const [tree, date] = ["gitRevToTreeHash", "gitRevToLastModified"].map((domain) => this.lookUp(domain, { rev }));
    return tree && date && this.tree(tree, date);
  }

  /** Nix files it under its name too, which does not matter here. */
  file(url: string, locateInStore: (storePath: string) => string | undefined): AdoptTask | undefined {
    const entry = this.newest(["file"], (key) => JSON.parse(key)?.url === url);
    const file = textIn(entry?.value.storePath) && locateInStore(`/nix/store/${entry?.value.storePath}`);
    return entry && file
      ? { kind: "adopt", from: { file }, known: { etag: textIn(entry.value.etag) }, time: entry.time }
      : undefined;
  }

  /** The repositories in which Nix keeps commits of a remote: with their history, and without. */
  mirrorsOf(url: string): string[] {
    const mirror = join(this.folder, "gitv3", printHash(hashOf("sha256", encode(url)), "nix32"));
    return [mirror, `${mirror}-shallow`].filter((folder) => existsSync(folder));
  }

  private tree({ value, time }: Entry, date: Entry): AdoptTask | undefined {
    const tree = textIn(value.treeHash) ?? "";
    const repositories = TARBALL_REPOSITORIES.map((name) => join(this.folder, name)).filter((each) => existsSync(each));
    const known = {
      lastModified: Number(date.value.lastModified) || 0,
      etag: textIn(value.etag),
      immutableUrl: textIn(value.immutableUrl),
    };
    return isRev(tree) && repositories.length > 0
      ? { kind: "adopt", from: { repositories, tree }, known, time }
      : undefined;
  }

  private lookUp(domain: string, key: object): Entry | undefined {
    return this.newest([domain, encode(JSON.stringify(key))], () => true);
  }

  private newest(start: readonly Cell[], isWanted: (key: string) => boolean): Entry | undefined {
    const query = (database: Database): Entry[] =>
      database
        .entries("Cache", start)
        .filter(([, key]) => isWanted(decode(String(key))))
        .map(([, , id]) => database.row("Cache", id))
        .map(([, , value, time]) => ({ value: JSON.parse(decode(String(value))) ?? {}, time: Number(time) * 1000 }));
    const entries = DATABASES.flatMap((name) => Database.read(join(this.folder, name), query) ?? []);
    return entries.sort((left, right) => right.time - left.time)[0];
  }
}
