import { homedir } from "node:os";
import type { TargetSpec } from "../../shared/protocol/target.ts";

const fromHome = (path: string): string =>
  `${path}/`.startsWith(`${homedir()}/`) ? `~${path.slice(homedir().length)}` : path;

/** The target as the header names it. */
export function titleOf({ target }: TargetSpec): string {
  switch (target.kind) {
    case "file":
      return fromHome(target.path);
    case "flake":
      return fromHome(target.ref) + (target.fragment && `#${target.fragment}`);
    case "expr":
      return target.text.replace(/\s+/g, " ");
    case "tour":
      return "nixplore tour";
  }
}
