import { describe, expect, test } from "vitest";
import { flakeRefAttributes, parseFlakeRef, showFlakeRef } from "../../../evaluator/fetchers/reference.ts";
import { Registries } from "../../../evaluator/fetchers/registry.ts";
import { parseLockFile } from "../../../evaluator/flakes/lock-file.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";

const REV = "0123456789abcdef0123456789abcdef01234567";

describe("flake references", () => {
  test.each([
    ["nixpkgs/nixos-25.05", { type: "indirect", id: "nixpkgs", ref: "nixos-25.05" }, "flake:nixpkgs/nixos-25.05"],
    [`github:a/b/${REV}?dir=c`, { type: "github", owner: "a", repo: "b", rev: REV, dir: "c" }],
    ["github:a/b/feature/x", { type: "github", owner: "a", repo: "b", ref: "feature/x" }, "github:a/b/feature%2Fx"],
    ["gitlab:a%2Fb/c?host=forge.test", { type: "gitlab", owner: "a/b", repo: "c", host: "forge.test" }],
    ["git+ssh://git@forge.test/a?shallow=1", { type: "git", url: "ssh://git@forge.test/a", shallow: true }],
    [
      "https://forge.test/a?z=1&a=2",
      { type: "tarball", url: "https://forge.test/a?a=2&z=1" },
      "https://forge.test/a?a=2&z=1",
    ],
    ["/a b/é", { type: "path", path: "/a b/é" }, "path:/a%20b/%C3%A9"],
  ])("%s", (text, attributes, shown = text) => {
    expect(flakeRefAttributes(parseFlakeRef(text))).toEqual(attributes);
    expect(showFlakeRef(parseFlakeRef(text))).toBe(shown);
  });

  test.each([
    ["github:a", "URL 'github:a' is invalid"],
    [`github:a/b/c?rev=${REV}`, "both a commit hash"],
    ["github:a/b?rev=abc", "give the whole commit hash"],
    ["github:a/b?host=a/b", "invalid instance host"],
    ["git+file:///a?ref=--upload-pack=x", "invalid Git branch/tag name"],
    ["file+git:///a", "did you mean 'git+file'"],
    ["./a", "not an absolute path"],
    ["nixpkgs#hello", "unexpected fragment 'hello'"],
  ])("%s is refused", (text, message) => {
    expect(() => parseFlakeRef(text)).toThrow(message);
  });
});

describe("registries", () => {
  const entry = (from, to, exact = false) => ({
    from: flakeRefAttributes(parseFlakeRef(from)),
    to: flakeRefAttributes(parseFlakeRef(to)),
    exact,
  });
  const registry = (...flakes) => ({ path: "registry.json", text: JSON.stringify({ version: 2, flakes }) });
  function resolver(local, globalRegistry = () => undefined) {
    const warnings: string[] = [];
    const registries = new Registries({ localRegistries: () => local, globalRegistry }, (text) => warnings.push(text));
    return { warnings, resolve: (text) => showFlakeRef(registries.resolve(parseFlakeRef(text))) };
  }
  const unreachable = () => {
    throw new FetchError("no network");
  };

  test("the user's comes first, entries chain, and a branch carries over", () => {
    const user = registry(entry("a", "b"), entry("pinned", "github:o/pinned/x", true));
    const { resolve } = resolver([user, registry(entry("a", "github:o/wrong"), entry("b", "github:o/b/main?dir=d"))]);
    expect(resolve("a")).toBe("github:o/b/main?dir=d");
    expect(resolve("a/next")).toBe("github:o/b/next?dir=d");
    expect(() => resolve("pinned/y")).toThrow("cannot find flake 'flake:pinned/y' in the flake registries");
  });

  test("nixpkgs needs no registry", () => {
    expect(resolver([]).resolve("nixpkgs")).toBe("github:NixOS/nixpkgs/nixpkgs-unstable");
    expect(resolver([], unreachable).resolve("nixpkgs/nixos-25.05")).toBe("github:NixOS/nixpkgs/nixos-25.05");
    expect(resolver([], () => registry(entry("nixpkgs", "github:o/fork"))).resolve("nixpkgs")).toBe("github:o/fork");
    expect(() => resolver([], unreachable).resolve("other")).toThrow(/'flake:other'.*no network/);
  });

  test("a cycle is an error, and a broken file a warning", () => {
    const { resolve, warnings } = resolver([
      { path: "broken.json", text: "{" },
      registry(entry("a", "b"), entry("b", "a")),
    ]);
    expect(() => resolve("a")).toThrow("cycle detected");
    expect(warnings).toEqual([expect.stringContaining("cannot read flake registry 'broken.json'")]);
  });
});

describe("a broken lock file", () => {
  const lock = (node, version = 7) =>
    JSON.stringify({ version, root: "root", nodes: { root: { inputs: { dep: "n" } }, n: node } });
  const github = { type: "github", owner: "a", repo: "b" };
  test.each([
    ["", "it is not valid JSON"],
    ["{\n<<<<<<< HEAD\n}", "unresolved merge conflict"],
    ["[]", "its content is not an object"],
    [lock({}, 8), "unsupported version 8"],
    [lock(undefined), "input 'dep' references missing node 'n'"],
    [lock({ original: github }), "input 'dep': 'locked' is missing"],
    [lock({ locked: github, original: github }), "input 'dep': 'github:a/b' is not locked"],
    [lock({ locked: { ...github, rev: REV, narHash: "x" }, original: github }), "input 'dep': narHash 'x' is not"],
  ])("%j", (text, cause) => {
    expect(() => parseLockFile(text, "/f/flake.lock")).toThrow(
      new RegExp(`^cannot read lock file '/f/flake.lock': .*${cause}`),
    );
  });
});
