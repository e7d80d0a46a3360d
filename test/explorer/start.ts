import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Pty } from "../support/pty.ts";

/** An explorer in a pseudo-terminal, which ends with the running test. */
export function start(args, options?) {
  const pty = new Pty(args, options);
  onTestFinished(() => pty.close());
  return pty;
}

/** Puts a shell script on the explorer's PATH. */
export function install(pty, name, script) {
  const file = join(pty.home, "bin", name);
  mkdirSync(join(pty.home, "bin"), { recursive: true });
  writeFileSync(file, `#!/bin/sh\nPATH=${process.env.PATH}\n${script}\n`);
  chmodSync(file, 0o755);
}
