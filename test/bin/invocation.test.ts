import { expect, test } from "vitest";
import { parseArguments } from "../../bin/command-line/arguments.ts";
import { toInvocation } from "../../bin/command-line/invocation.ts";
import { nixplore, scratch } from "../support/cli.ts";

const search = (...words) =>
  toInvocation(parseArguments(["search", "--nixos", "-I", `nixos-config=${import.meta.filename}`, ...words]));

test.each([
  ["/srv/host.nix", "/srv/host.nix"],
  ["host.nix", "/host.nix"],
  [".#box", "box"],
  ["github:owner/repo#box", "github:owner/repo"],
])("search --nixos takes %s as its target", (word, named) => {
  const { spec, operands } = search(word, "ssh", "port");
  expect(operands).toEqual(["ssh", "port"]);
  expect(JSON.stringify(spec.target)).toContain(named);
});

test.each(["ssh", "services.openssh", 'fileSystems."/"'])("search --nixos takes %s as part of the query", (word) => {
  const { spec, operands } = search(word, "port");
  expect(operands).toEqual([word, "port"]);
  expect(spec.target).toMatchObject({ path: "<nixpkgs/nixos>" });
});

const diff = (...words) => toInvocation(parseArguments(["diff", ...words]));

test("--update takes the next word only if it can be an input's name", () => {
  expect(diff("--update", "github:o/r#site")).toMatchObject({
    alteration: { inputs: [] },
    spec: { target: { fragment: "site" } },
  });
  expect(diff("github:o/r", "--update", "a/b", "--update", "c").alteration).toEqual({
    kind: "update",
    inputs: ["a/b", "c"],
  });
  expect(() => diff("--update", "--since", "HEAD")).toThrow("give only one of '--since' and '--update'");
});

test("a file or folder named why or profile still opens", () => {
  const cwd = scratch({ "why/default.nix": "{ }" });
  expect(nixplore(["why", "-A", "a"], { cwd }).stderr).toContain("exploring needs a terminal");
  expect(nixplore(["why"]).stderr).toContain("'why' needs the NAME of a package");
  expect(nixplore(["why", "-E", "1"], { cwd }).status).toBe(2);
});
