// Import from derivation. An output that is in the machine's store is read there; any other needs the installed Nix.

import type { Bytes } from "../base/bytes.ts";
import { type Context, contextElements } from "../base/context.ts";
import { NixError } from "../errors/error.ts";
import { asNixErrors } from "../errors/fetching.ts";
import type { Evaluator } from "../evaluator.ts";
import type { StoreObject } from "../host/fetcher.ts";
import { hashOf, printHash } from "../store/hash.ts";
import { fixedOutputPath, nameOf } from "../store/paths.ts";
import type { StoredObject } from "../store/store.ts";

/** How an object got its path. The store keeps no record for a derivation or a fetched source, so work it out. */
function addressOf({ store, files }: Evaluator, path: Bytes): Pick<StoredObject, "method" | "hash"> {
  const known = store.object(path);
  if (known !== undefined) return known;
  if (path.endsWith(".drv")) return { method: "text", hash: hashOf("sha256", files.read(path)) };
  const hash = files.narHash(files.pathFrom(path));
  if (fixedOutputPath(nameOf(path), "nar", hash) === path) return { method: "nar", hash };
  return { method: "flat", hash: hashOf("sha256", files.read(path)) };
}

function missingObjects(ev: Evaluator, drvPath: Bytes): StoreObject[] {
  // References come before what refers to them, as a store requires.
  const ordered = new Set<Bytes>();
  function visit(path: Bytes): void {
    if (ordered.has(path) || ev.host.fetcher.locateInStore(path) !== undefined) return;
    for (const reference of ev.store.references(path)) if (reference !== path) visit(reference);
    ordered.add(path);
  }
  visit(drvPath);
  return [...ordered].map((path) => {
    const { method, hash } = addressOf(ev, path);
    return {
      path,
      method,
      references: ev.store.references(path),
      hash: `${hash.algorithm}:${printHash(hash, "nix32")}`,
      writeNar: (write) => ev.files.writeNar(path, write),
    };
  });
}

/** An output may refer to whatever went into it, and pure evaluation may follow it there. */
function allowInputs({ store, files }: Evaluator, drvPath: Bytes): void {
  for (const path of store.closure(drvPath)) {
    files.allow(path);
    if (path.endsWith(".drv")) for (const output of store.derivation(path).outputs) files.allow(output.path);
  }
}

/** Makes the outputs that a string's context names readable. May throw `BuildNeeded`. */
export function realiseContext(ev: Evaluator, context: Context): void {
  const { fetcher } = ev.host;
  for (const { kind, path: drvPath, output } of contextElements(context)) {
    if (kind !== "output") continue;
    const outPath = ev.store.derivation(drvPath).outputs.find(({ name }) => name === output)?.path;
    if (outPath === undefined) throw new NixError(`derivation '${drvPath}' does not have an output named '${output}'`);
    const shown = `${drvPath}^${output}`;
    if (!ev.settings.allowImportFromDerivation) {
      throw new NixError(
        `cannot build '${shown}' during evaluation because the option 'allow-import-from-derivation' is disabled`,
      );
    }
    if (outPath === "") throw new NixError(`nixplore cannot import from '${shown}', whose path only a build can tell`);
    if (fetcher.locateInStore(outPath) === undefined) {
      asNixErrors(() => fetcher.build(drvPath, output, () => missingObjects(ev, drvPath)));
      if (fetcher.locateInStore(outPath) === undefined) {
        throw new NixError(`Nix built '${drvPath}', but '${outPath}' is not in a store on this machine`);
      }
    }
    if (ev.settings.traceImportFromDerivation)
      ev.warn(`built '${shown}' during evaluation due to an import from derivation`);
    if (ev.settings.pure || ev.settings.restricted) allowInputs(ev, drvPath);
  }
}
