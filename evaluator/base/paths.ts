/** Paths as text. Nothing here looks at the file system, so `..` ignores symlinks, as it does in Nix. */
import type { Bytes } from "./bytes.ts";

const NOT_CANONICAL = /\/\.{0,2}(?:\/|$)/;

/** Takes a path that starts with a slash. */
export function canonical(path: Bytes): Bytes {
  if (!NOT_CANONICAL.test(path)) return path;
  const names: Bytes[] = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

export function absolute(path: Bytes, folder: Bytes): Bytes {
  if (path.startsWith("/")) return canonical(path);
  return canonical(`${folder}/${path.startsWith("./") ? path.slice(2) : path}`);
}

export const child = (folder: Bytes, name: Bytes): Bytes => (folder === "/" ? `/${name}` : `${folder}/${name}`);

export const parent = (path: Bytes): Bytes => path.slice(0, path.lastIndexOf("/")) || "/";

export const baseName = (path: Bytes): Bytes => path.slice(path.lastIndexOf("/") + 1);
