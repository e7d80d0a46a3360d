import { expect, test } from "vitest";
import { parseArguments } from "../../bin/command-line/arguments.ts";
import { toInvocation } from "../../bin/command-line/invocation.ts";

const search = (...words) =>
  toInvocation(parseArguments(["search", "--nixos", "-I", "nixos-config=/named.nix", ...words]));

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
