// How an explorer drives the fetcher: with permissions, time slices and Esc.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, utimesSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { DownloadNeeded } from "../../../evaluator/host/fetcher.ts";
import { Configuration } from "../../../src/host/settings/configuration.ts";
import { NodeFetcher } from "../../../src/host/sources/node-fetcher.ts";
import { SourceCache } from "../../../src/host/sources/source-cache.ts";
import { bundlePath } from "../../../src/runtime/bundles.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { tarOf } from "../../support/tar.ts";

class SliceOver extends Error {}

const TARBALL = tarOf({ "default.nix": "42" });
const PATIENT = { timeout: 30_000, interval: 10 };

let box: Sandbox;
let fetcher: NodeFetcher;
let held: ServerResponse[];
let input: { type: string; url: string };

const cached = (kind: string) => readdirSync(box.path("cache/nixplore/sources", kind));

beforeEach(async () => {
  box = await Sandbox.create();
  held = [];
  const url = box.server.serve("/a.tar", (response) => {
    response.writeHead(200, { "content-length": TARBALL.length }).write(TARBALL.subarray(0, 600));
    held.push(response);
  });
  input = { type: "tarball", url };
  const poll = () => {
    throw new SliceOver();
  };
  const options = {
    folder: box.path("cache/nixplore/sources"),
    helper: bundlePath("fetch.cjs"),
    offline: false,
    env: box.env,
  };
  fetcher = new NodeFetcher({ ...options, configuration: new Configuration(options.env), poll, warn: () => {} });
});
afterEach(async () => {
  fetcher.abort();
  await box.remove();
});

async function startDownload() {
  expect(() => fetcher.fetchTree(input)).toThrow(SliceOver);
  await vi.waitUntil(() => held.length > 0, PATIENT);
}

test("without permission nothing is asked for, but the cache answers", async () => {
  fetcher.permissions = { download: false, build: false };
  expect(() => fetcher.fetchTree(input)).toThrow(new DownloadNeeded(input.url));
  expect(box.server.requests).toEqual([]);

  box.server.serve("/a.tar", TARBALL);
  await box.evaluate(["-E", `fetchTarball "${input.url}"`]);
  expect(readdirSync(fetcher.fetchTree(input).location)).toEqual(["default.nix"]);
});

test("a download outlives a time slice, and reports progress", async () => {
  const lines = [];
  fetcher.onProgress = (line) => lines.push(line);
  await startDownload();
  expect(() => fetcher.fetchTree(input)).toThrow(SliceOver);
  expect(lines.slice(-2)).toEqual([expect.stringContaining(`from ${input.url}`), undefined]);
  held[0].end(TARBALL.subarray(600));
  const { location } = await vi.waitFor(() => fetcher.fetchTree(input), PATIENT);
  expect(readdirSync(location)).toEqual(["default.nix"]);
  expect(box.server.requests).toHaveLength(1);
});

test("an abort hangs up, leaves nothing, and does not spoil a second try", async () => {
  await startDownload();
  const hungUp = once(held[0], "close");
  fetcher.abort();
  await hungUp;
  await vi.waitUntil(() => cached("tmp").length === 0, PATIENT);
  expect(cached(".")).toEqual(["tmp"]);
  box.server.serve("/a.tar", TARBALL);
  expect((await vi.waitFor(() => fetcher.fetchTree(input), PATIENT)).narHash).toMatch(/^sha256-/);
});

test("what a killed process left is never used, and is swept away", async () => {
  const args = ["-E", `import (fetchTarball "${input.url}")`];
  const child = spawn(process.execPath, [bundlePath("nixplore.cjs"), "eval", ...args], { env: box.env });
  await vi.waitUntil(() => held.length > 0, PATIENT);
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(cached("tmp")).toHaveLength(1);
  box.server.serve("/a.tar", TARBALL);
  expect(await box.evaluate(args)).toBe(42);
  expect(cached("tmp")).toEqual([]);
});

test("beyond its size the cache drops the least recently used, but nothing used today", () => {
  const cache = new SourceCache(box.path("cache/nixplore/sources"));
  for (const [name, idleDays] of Object.entries({ today: 0, recent: 2, old: 3 })) {
    cache.add(name, box.write(name, {}), 100);
    const time = new Date(Date.now() - idleDays * 86_400_000);
    utimesSync(`${cache.folder}/objects/${name}`, time, time);
  }
  cache.prune(250);
  expect(cached("objects")).toEqual(["recent", "today"]);
  cache.prune(0);
  expect(cached("objects")).toEqual(["today"]);
});
