import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { forgeOf } from "../../../evaluator/fetchers/forges.ts";
import { expandChannel } from "../../../evaluator/fetchers/url.ts";
import { nixBin } from "../../support/outside.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { tarOf } from "../../support/tar.ts";

const REV = "0123456789abcdef0123456789abcdef01234567";
const FLAKE = gzipSync(
  tarOf({
    "flake.nix": "{ outputs = { self }: { facts = [ self.rev self.lastModified self.narHash self.outPath ]; }; }",
  }),
);

test("the public addresses", () => {
  const github = { type: "github", owner: "o", repo: "r" };
  const archive = (input, ...tokens) => forgeOf(input, new Map(tokens)).archiveUrl(REV);
  expect(archive(github)).toBe(`https://github.com/o/r/archive/${REV}.tar.gz`);
  expect(archive(github, ["github.com", "t"])).toBe(`https://api.github.com/repos/o/r/tarball/${REV}`);
  for (const owner of ["a/b", "a%2Fb"]) {
    expect(archive({ type: "gitlab", owner, repo: "r" })).toBe(
      `https://gitlab.com/api/v4/projects/a%2Fb%2Fr/repository/archive.tar.gz?sha=${REV}`,
    );
  }
  expect(archive({ type: "sourcehut", owner: "~o", repo: "r" })).toBe(`https://git.sr.ht/~o/r/archive/${REV}.tar.gz`);
  expect(expandChannel("channel:nixos-25.05")).toBe("https://channels.nixos.org/nixos-25.05/nixexprs.tar.xz");
});

test("a token is for its own host, and the longest scope wins", () => {
  const tokens = new Map([
    ["forge.test", "host"],
    ["forge.test/org", "org"],
    ["lab.test", "PAT:p"],
  ]);
  const headers = (host, owner, type = "github") => forgeOf({ type, host, owner, repo: "r" }, tokens).headers;
  expect(headers("forge.test", "org")).toEqual({ authorization: "token org" });
  expect(headers("forge.test", "organ")).toEqual({ authorization: "token host" });
  expect(headers("forge.test.other.test", "org")).toEqual({});
  expect(headers("lab.test", "o", "gitlab")).toEqual({ "private-token": "p" });
});

describe.skipIf(spawnSync("openssl", ["version"]).error)(
  "forges behind a proxy on loopback (skipped without openssl)",
  () => {
    const API = "https://forge.test/api/v3/repos/o/r";
    const GITHUB = "github:o/r?host=forge.test";
    let box: Sandbox;
    let env: Record<string, string>;

    beforeEach(async () => {
      box = await Sandbox.create();
      env = box.server.impersonate(["forge.test", "files.test"], box.root);
      const lab = "https://forge.test/api/v4/projects/o%2Fr/repository";
      const routes = {
        [`${API}/commits/HEAD`]: JSON.stringify({ sha: REV, commit: { tree: { sha: REV } } }),
        [`${API}/tarball/${REV}`]: (response) => response.writeHead(302, { location: "https://files.test/a" }).end(),
        "https://files.test/a": FLAKE,
        [`${lab}/commits?ref_name=main`]: JSON.stringify([{ id: REV }]),
        [`${lab}/archive.tar.gz?sha=${REV}`]: FLAKE,
        "https://forge.test/~o/r/HEAD": "ref: refs/heads/main\n",
        "https://forge.test/~o/r/info/refs": `${"f".repeat(40)}\trefs/heads/main-2\n${REV}\trefs/heads/main\n`,
        [`https://forge.test/~o/r/archive/${REV}.tar.gz`]: FLAKE,
      };
      for (const [address, route] of Object.entries(routes)) box.server.serve(address, route);
    });
    afterEach(() => box.remove());

    test.each([GITHUB, "gitlab:o/r/main?host=forge.test", "sourcehut:~o/r?host=forge.test"])("%s", async (ref) => {
      const facts = await box.evaluate([`${ref}#facts`], env);
      expect(facts.slice(0, 2)).toEqual([REV, 1_600_000_000]);
      expect(await box.evaluate([`${ref}#facts`, "--offline"])).toEqual(facts);
      if (nixBin) expect(facts).toEqual(await box.nixValue([`${ref}#facts`], env));
    });

    test("a token does not follow a redirect to another host", async () => {
      box.write("home/.config/nix", {
        "nix.conf": "!include tokens.conf\n",
        "tokens.conf": "extra-access-tokens = forge.test=secret\n",
      });
      await box.evaluate([`${GITHUB}#facts`], env);
      expect(box.server.requests.map(({ headers }) => headers.authorization)).toEqual([
        "token secret",
        "token secret",
        undefined,
      ]);
    });

    test("a certificate that nobody vouches for is refused", async () => {
      expect(await box.failure([GITHUB], { https_proxy: env.https_proxy })).toMatch(/self.signed certificate/);
    });

    test("a locked input is fetched only when needed, and its failures name it", async () => {
      const original = { type: "github", owner: "o", repo: "r", host: "forge.test" };
      const dep = { original, locked: { ...original, rev: REV, narHash: `sha256-${"A".repeat(43)}=` } };
      const flake = box.write("flake", {
        "flake.nix": `{ inputs.dep.url = "${GITHUB}"; outputs = { dep, ... }: { own = 1; inherit (dep) facts; }; }`,
        "flake.lock": JSON.stringify({ version: 7, root: "root", nodes: { root: { inputs: { dep: "dep" } }, dep } }),
      });
      const fails = async (cause: string, settings = env) =>
        expect(await box.failure([`${flake}#facts`], settings)).toMatch(
          new RegExp(`^error: cannot fetch input 'dep' \\('github:o/r/.*${cause}`),
        );
      expect(await box.evaluate([`${flake}#own`], env)).toBe(1);
      expect(box.server.requests).toEqual([]);

      await fails("cannot connect", {});
      box.server.serve("https://files.test/a", (response) => response.writeHead(429, { "retry-after": "600" }).end());
      await fails("rate limit .* in 10 min");
      box.server.routes.delete("https://files.test/a");
      await fails("404");
      box.server.serve("https://files.test/a", FLAKE);
      await fails("NAR hash mismatch");
    });
  },
);
