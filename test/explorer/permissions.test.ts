// The built program in a real pseudo-terminal: values that need a download or a build, and module systems.
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { nixpkgs } from "../support/outside.ts";
import { KEY } from "../support/pty.ts";
import { start } from "./start.ts";

test("a row downloads only when it is opened, with progress, and the download can be cancelled", async () => {
  const responses = [];
  const server = createServer((_, response) => {
    responses.push(response);
    response.writeHead(200, { "content-length": 10 }).write("{ a =");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/set.nix`;
  const pty = start(["-E", `rec { remote = import (builtins.fetchurl "${url}"); sum = remote.a + 1; }`]);

  await pty.shows(/remote +needs a download[\s\S]*sum +needs a download/);
  expect(responses).toHaveLength(0);
  await pty.type("l").until(() => /downloading/.test(pty.lines.at(-2)) && responses.length === 1);
  const dropped = new Promise((resolve) => responses[0].on("close", resolve));
  await pty.type(KEY.escape).shows("cancelled");
  await dropped;

  await pty.type("l").until(() => responses.length === 2);
  responses[1].end(" 7; }");
  await pty.reaches("remote.a");
  await pty.shows(/sum +8/);
});

test("import from derivation asks first, and says so when there is no Nix to build with", async () => {
  const generated = 'derivation { name = "generated"; system = builtins.currentSystem; builder = "/bin/sh"; }';
  const pty = start(["-E", `{ a = import (${generated}); }`]);
  await pty.shows(/a +needs a build/);
  await pty.type("l").shows(/build this with the installed Nix.*\n.*-generated\.drv/);
  await pty.type("y").shows(/error: .*Nix/);
});

test.skipIf(!nixpkgs)("a flake opens at its config, and o jumps to the option (needs NIXPLORE_NIXPKGS)", async () => {
  const module = `{ options.port = lib.mkOption { type = lib.types.port; description = "Where it listens."; }; config.port = 80; }`;
  const folder = scratch({
    "flake.nix": `{ outputs = _: let lib = import ${join(nixpkgs, "lib")}; in { box = lib.evalModules { modules = [ ${module} ]; }; }; }`,
  });
  const pty = start([`${folder}#box.config`, "--impure"]);
  await pty.reaches("config.port");
  await pty.shows("Where it listens.");
  await pty.type("o").reaches("options.port");
  await pty.type("o").reaches("config.port");
});
