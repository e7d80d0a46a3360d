import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Target } from "./target.ts";

/** The words of the command line that say what to open. */
export interface TargetWords {
  readonly target?: string;
  readonly file?: string;
  readonly expr?: string;
  readonly nixos: boolean;
}

export function resolveTarget({ target, file, expr }: TargetWords, cwd: string): Target {
  if (expr !== undefined) return { kind: "expr", text: expr };
  const path = file ?? target;
  if (path !== undefined) return { kind: "file", path: path.startsWith("<") ? path : resolve(cwd, path) };
  return existsSync(join(cwd, "default.nix")) ? { kind: "file", path: cwd } : { kind: "tour" };
}
