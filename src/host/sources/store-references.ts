// What an object of the machine's store refers to. Only Nix's records tell: a source may mention any path, and yet
// refers to none.
import { spawnSync } from "node:child_process";
import { Database } from "../files/sqlite.ts";
import type { Environment } from "../settings/nix-conf.ts";
import type { StorePlace } from "../settings/nix-settings.ts";

const PATIENCE_MS = 10_000;

function fromDatabase(database: Database, storePath: string): string[] {
  const [entry] = database.entries("ValidPaths", [storePath]);
  if (entry === undefined) return [];
  return database.entries("Refs", [entry[1]]).map(([, id]) => String(database.row("ValidPaths", id)[1]));
}

/** For a store that only its daemon can read. */
function fromNix({ root }: StorePlace, storePath: string, env: Environment): string[] | undefined {
  const args = [...(root === "/" ? [] : ["--store", root]), "--query", "--references", storePath];
  const { status, stdout } = spawnSync("nix-store", args, { env, encoding: "latin1", timeout: PATIENCE_MS });
  return status === 0 ? stdout.split("\n").filter(Boolean) : undefined;
}

/** Undefined if neither the store's database nor Nix can say. */
export function storeReferences(store: StorePlace, storePath: string, env: Environment): string[] | undefined {
  return Database.read(store.database, (each) => fromDatabase(each, storePath)) ?? fromNix(store, storePath, env);
}
