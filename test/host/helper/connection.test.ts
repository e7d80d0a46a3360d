import { type AddressInfo, connect, createServer } from "node:net";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { retryDelayMs, statusError, Transient } from "../../../src/host/helper/failures.ts";
import { netrcLogin } from "../../../src/host/helper/netrc.ts";
import { proxyFor } from "../../../src/host/helper/proxy.ts";
import type { NetworkSettings } from "../../../src/host/settings/nix-settings.ts";
import { Sandbox } from "../../support/sandbox.ts";

test.each([
  ["https://a.test", { http_proxy: "p:1" }, undefined],
  ["http://a.test", { HTTP_PROXY: "p:1" }, undefined],
  ["https://a.test", { HTTPS_PROXY: "p:1", all_proxy: "q:2" }, "http://p:1/"],
  ["https://a.test", { https_proxy: "", ALL_PROXY: "socks5h://q" }, "socks5h://q:1080"],
  ["http://a.test", { http_proxy: "u:1@p" }, "http://u:1@p:1080/"],
  ["http://b.a.test", { http_proxy: "p:1", no_proxy: "x, .A.test" }, undefined],
  ["http://ba.test", { http_proxy: "p:1", no_proxy: "a.test" }, "http://p:1/"],
  ["http://a.test", { http_proxy: "p:1", NO_PROXY: "*" }, undefined],
  ["http://10.1.2.3:8", { http_proxy: "p:1", no_proxy: "::1,10.0.0.0/8" }, undefined],
  ["http://11.1.2.3", { http_proxy: "p:1", no_proxy: "10.0.0.0/8,2.3,11.0.0.0/99" }, "http://p:1/"],
  ["http://[fd00::1]", { http_proxy: "p:1", no_proxy: "fd00::/8" }, undefined],
])("the proxy of %s with %j", (url, env, proxy) => {
  expect(proxyFor(new URL(url), env)?.href).toBe(proxy);
});

test("netrc has quotes, comments, macros, several users and a default", () => {
  const text = `# machine a login no\nmacdef m\nmachine a login no\n
    machine A login one password "p \\"w"\nmachine a\n login two\n password default\ndefault login any password x`;
  expect(netrcLogin(text, "a")).toEqual({ user: "one", password: 'p "w' });
  expect(netrcLogin(text, "a", "two")).toEqual({ user: "two", password: "default" });
  expect(netrcLogin(text, "b")).toEqual({ user: "any", password: "x" });
  expect(netrcLogin(text, "a", "three")).toBeUndefined();
});

test("the statuses that Nix retries are retried, after a growing wait or the server's own", () => {
  const failure = (code: number, headers = {}, body = "") => statusError(code, (name) => headers[name], body);
  const codes = [400, 401, 403, 404, 407, 408, 410, 429, 500, 501, 502, 503, 505, 511];
  expect(codes.filter((code) => failure(code) instanceof Transient)).toEqual([408, 429, 500, 502, 503]);
  expect(failure(400, {}, "<Error><Code>RequestTimeout</Code>")).toBeInstanceOf(Transient);
  const settings = { retry: { firstMs: 10, whenBusyMs: 50, longestMs: 150, hasJitter: false } } as NetworkSettings;
  const waits = (error) => [1, 2, 3].map((attempts) => retryDelayMs(error, attempts, settings));
  expect([failure(500), failure(429), failure(503, { "retry-after": "2" })].map(waits)).toEqual([
    [10, 20, 40],
    [50, 100, 150],
    [2000, 2000, 2000],
  ]);
});

describe("a download", () => {
  let box: Sandbox;
  beforeEach(async () => {
    box = await Sandbox.create();
  });
  afterEach(() => box.remove());

  const read = (url: string) => ["-E", `builtins.readFile (builtins.fetchurl "${url}")`];

  test("goes through a SOCKS5 proxy, which gets the name, and says nothing else", async () => {
    let asked = "";
    const proxy = createServer((client) => {
      client
        .on("error", () => {})
        .once("data", () => {
          client.write(Buffer.from([5, 0]));
          client.once("data", (request) => {
            asked = request.toString("latin1", 5, 5 + request[4]);
            client.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
            const server = connect(Number(new URL(box.server.origin).port), "127.0.0.1").on("error", () => {});
            client.pipe(server).pipe(client);
          });
        });
    });
    await new Promise<void>((resolve) => proxy.listen(0, "127.0.0.1", resolve));
    box.server.serve("/a", "1");
    const env = { http_proxy: `socks5h://127.0.0.1:${(proxy.address() as AddressInfo).port}` };
    const run = await box.nixplore(["eval", ...read("http://files.test/a")], env);
    proxy.close();
    expect([run, asked]).toEqual([{ status: 0, stdout: '"1"\n', stderr: "" }, "files.test"]);
  });

  test("is refused beyond the limit, whether it is announced, endless or compressed", async () => {
    const endless = (response) => {
      const more = () => response.write(Buffer.alloc(1 << 16), (error) => error || more());
      more();
    };
    const routes = [
      (response) => response.writeHead(200, { "content-length": 2e6 }).flushHeaders(),
      endless,
      (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(2e6))),
    ];
    for (const route of routes) {
      const message = await box.failure(read(box.server.serve("/a", route)), { NIXPLORE_MAX_SOURCE_MB: "1" });
      expect(message).toContain("too large: the limit is 1 MB");
    }
    expect(box.server.requests).toHaveLength(3);
    expect((await box.run("find", ["cache/nixplore/sources", "-type", "f"])).stdout).toBe("");
  });
});
