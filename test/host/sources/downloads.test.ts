import { createHash } from "node:crypto";
import { chmodSync, readdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { closedPort } from "../../support/http-server.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { tarOf } from "../../support/tar.ts";

const TARBALL = gzipSync(tarOf({ "default.nix": "42" }));
const ZEROS = "0".repeat(52);

let box: Sandbox;

beforeEach(async () => {
  box = await Sandbox.create();
});
afterEach(() => box.remove());

const read = (url: string) => ["-E", `builtins.readFile (builtins.fetchurl "${url}")`];
const importing = (url: string) => ["-E", `import (fetchTarball "${url}")`];
const cached = (kind: string) => readdirSync(box.path("cache/nixplore/sources", kind));

describe("the cache", () => {
  test("answers within the time to live, then asks by ETag, and stands in for a server that fails", async () => {
    const url = box.server.serve("/a.tar.gz", (response, { headers }) =>
      headers["if-none-match"] === '"1"'
        ? response.writeHead(304).end()
        : response.writeHead(200, { etag: '"1"' }).end(TARBALL),
    );
    const expired = { NIX_CONFIG: "tarball-ttl = 0" };
    for (const env of [{}, {}, expired]) expect(await box.evaluate(importing(url), env)).toBe(42);
    expect(box.server.requests.map(({ headers }) => headers["if-none-match"])).toEqual([undefined, '"1"']);

    expect(await box.evaluate([...importing(url), "--offline"], expired)).toBe(42);
    expect(box.server.requests).toHaveLength(2);
    box.server.routes.clear();
    const { stdout, stderr } = await box.nixplore(["eval", ...importing(url)], expired);
    expect([stdout, stderr]).toEqual(["42\n", expect.stringMatching(/^warning: .*404.*using the cached version/)]);
  });

  test("--offline forbids the network", async () => {
    const url = box.server.serve("/a.tar.gz", TARBALL);
    expect(await box.failure([...importing(url), "--offline"])).toContain(
      `'${url}' is not in the cache, and --offline forbids`,
    );
    expect(box.server.requests).toEqual([]);
  });

  test("a source with a known hash is found in the cache or the store, whatever its URL", async () => {
    const tree = await box.evaluate([
      "-E",
      `let t = fetchTree "${box.server.serve("/a.tar.gz", TARBALL)}"; in [ t.narHash t.outPath ]`,
    ]);
    const pinned = [
      "--offline",
      "-E",
      `import (fetchTarball { url = "${box.server.origin}/gone"; sha256 = "${tree[0]}"; })`,
    ];
    expect(await box.evaluate(pinned)).toBe(42);
    box.write(`root${tree[1]}`, { "default.nix": "42" });
    expect(await box.evaluate(pinned, { XDG_CACHE_HOME: box.path("empty"), NIX_REMOTE: box.path("root") })).toBe(42);
  });

  test("a damaged tree or record is fetched again", async () => {
    const url = box.server.serve("/a.tar.gz", TARBALL);
    await box.evaluate(importing(url));
    const file = box.path("cache/nixplore/sources/objects", cached("objects")[0], "source/default.nix");
    chmodSync(file, 0o644);
    writeFileSync(file, "43");
    expect(await box.evaluate(importing(url))).toBe(42);
    writeFileSync(box.path("cache/nixplore/sources/records", cached("records")[0]), "x\n{");
    expect(await box.evaluate(importing(url))).toBe(42);
    expect(box.server.requests).toHaveLength(3);
  });

  test("processes that fetch at once leave one copy", async () => {
    const waiting = [];
    const url = box.server.serve("/a.tar.gz", (response) => {
      if (waiting.push(response) === 3) for (const each of waiting) each.end(TARBALL);
    });
    expect(await Promise.all([1, 2, 3].map(() => box.evaluate(importing(url))))).toEqual([42, 42, 42]);
    expect([cached("objects").length, cached("tmp")]).toEqual([1, []]);
  });

  test("a cache folder that cannot be made does not stop a download", async () => {
    box.write(".", { blocked: "a file" });
    const env = { XDG_CACHE_HOME: box.path("blocked"), TMPDIR: box.write("tmp", {}) };
    expect(await box.evaluate(importing(box.server.serve("/a.tar.gz", TARBALL)), env)).toBe(42);
  });
});

describe("the network", () => {
  test("redirects are followed, and a failure that may pass is retried", async () => {
    let attempts = 0;
    box.server.serve("/real", (response) => {
      if (++attempts === 1) response.writeHead(503).end();
      else if (attempts === 2) response.writeHead(200, { "content-length": 99 }).write("cut", () => response.destroy());
      else response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("whole"));
    });
    expect(
      await box.evaluate(
        read(box.server.serve("/a", (response) => response.writeHead(302, { location: "real" }).end())),
      ),
    ).toBe("whole");
  });

  test("a proxy is used, and a login goes to its own host only", async () => {
    box.server.serve("http://first.test/a", (response) =>
      response.writeHead(301, { location: "http://second.test/b" }).end(),
    );
    box.server.serve("http://second.test/b", "by proxy");
    box.write("etc/nix", { netrc: "machine first.test login me password secret\n" });
    expect(await box.evaluate(read("http://first.test/a"), { http_proxy: box.server.origin })).toBe("by proxy");
    expect(box.server.requests.map(({ headers }) => headers.authorization)).toEqual([
      `Basic ${btoa("me:secret")}`,
      undefined,
    ]);
  });

  test("each failure names the URL and the cause", async () => {
    const env = { NIX_CONFIG: "stalled-download-timeout = 1\ndownload-attempts = 1" };
    const limited = (response) => response.writeHead(403, { "x-ratelimit-remaining": "0" }).end();
    const causes = [
      [`${box.server.origin}/missing`, "HTTP error 404"],
      [box.server.serve("/limited", limited), "rate limit"],
      [box.server.serve("/silent", () => {}), "timed out"],
      [
        box.server.serve("/loop", (response) => response.writeHead(302, { location: "/loop" }).end()),
        "too many redirects",
      ],
      [
        box.server.serve("/local", (response) => response.writeHead(302, { location: `file://${box.root}` }).end()),
        "'file:' is not supported",
      ],
      [box.server.serve("/page", "<html>"), "not a tar or zip archive"],
      [`http://127.0.0.1:${await closedPort()}/a`, "cannot connect"],
    ];
    for (const [url, cause] of causes)
      expect(await box.failure(importing(url), env)).toMatch(new RegExp(`'${url}': .*${cause}`));
    expect(cached("tmp")).toEqual([]);
  });
});

describe("hashes", () => {
  test("fetchurl checks a file's hash, and gives Nix's store path", async () => {
    const url = box.server.serve("/hello.txt", "hello");
    const fetch = (sha256: string) => ["-E", `builtins.fetchurl { url = "${url}"; sha256 = "${sha256}"; }`];
    expect(await box.failure(fetch(ZEROS))).toMatch(
      /hash mismatch in file downloaded from '.*hello.txt'.*sha256:094qif9n/s,
    );
    expect(await box.evaluate(fetch(createHash("sha256").update("hello").digest("hex")))).toBe(
      "/nix/store/iixxin28s82lrxs8v4lcf7nha2dkwprm-hello.txt",
    );
  });

  test("fetchTarball checks the unpacked tree's hash", async () => {
    const url = box.server.serve("/a.tar.gz", TARBALL);
    const message = await box.failure(["-E", `import (fetchTarball { url = "${url}"; sha256 = "${ZEROS}"; })`]);
    expect(message).toContain(`NAR hash mismatch in input '${url}', expected 'sha256-AAAA`);
    expect(await box.evaluate(["-E", `fetchTarball "${url}"`])).toBe(
      "/nix/store/drma3p6hmiqrzjk8bj19wkvy8wwjdnyp-source",
    );
  });
});

describe("the search path", () => {
  test("takes URLs with a port, flake: entries and channel folders, in order", async () => {
    box.write("home/.nix-defexpr/channels", { "channel/default.nix": "1", "url/default.nix": "0" });
    const local = box.write("local", { "default.nix": "2" });
    const NIX_PATH = `url=${box.server.serve("/a.tar.gz", TARBALL)}:local=flake:path:${local}`;
    expect(await box.evaluate(["-E", "map import [ <url> <channel> <local> ]"], { NIX_PATH })).toEqual([42, 1, 2]);
  });

  test("goes on past an entry that cannot be downloaded, and says why", async () => {
    const args = [
      "eval",
      "-I",
      `a=${box.server.origin}/gone`,
      "-I",
      `a=${box.server.serve("/a.tar.gz", TARBALL)}`,
      "<a>",
    ];
    expect(await box.nixplore(args)).toMatchObject({
      stdout: "42\n",
      stderr: expect.stringMatching(/cannot be downloaded, ignoring.*404/),
    });
  });
});
