// Runs the built command, with a cache and a state folder of its own.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { bundlePath } from "../../src/runtime/bundles.ts";

export const NIXPLORE = bundlePath("nixplore.cjs");

/** A folder with the given files, removed when the running test ends. */
export function scratch(files: Record<string, string | Buffer> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "nixplore-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export function isolatedEnv(env = {}) {
  const home = scratch();
  return {
    PATH: process.env.PATH,
    HOME: home,
    XDG_CACHE_HOME: join(home, "cache"),
    XDG_STATE_HOME: join(home, "state"),
    NIX_PATH: "",
    ...env,
  };
}

export function nixplore(args: string[], { cwd = undefined as string | undefined, env = {} } = {}) {
  const options = { cwd, env: isolatedEnv(env), encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [NIXPLORE, ...args], options);
  return { status, stdout, stderr };
}
