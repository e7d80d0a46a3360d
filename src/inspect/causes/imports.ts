// The line of mine that brings somebody else's module into a configuration.

import { decode } from "../../../evaluator/base/bytes.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Scope } from "../../target/scope.ts";
import type { Module } from "../modules/modules.ts";
import { declarationsOf, originOf } from "../modules/origins.ts";
import { locateLine } from "../source/source.ts";
import { type Cause, originAt, type Written, whereIs } from "./cause.ts";
import { mentionNear } from "./mention.ts";

const nameOf = (scope: Scope, { file }: Module): string => originOf(scope, { file, position: 0, value: null }).text;

const inputOf = (fileName: string): string => fileName.split("/")[0];

const importAt = (name: string, origin: Written): Cause => ({
  kind: "import",
  name,
  origin,
  isTraced: true,
  causes: [],
});

/**
 * A module in the `modules` of a host has no `imports` that names it. It is told from the system's own by coming from
 * another input than the option that it defines, and the last line of my flake that names that input stands for it.
 */
function addedInFlake(scope: Scope, module: Module, option: Attrs | undefined): Cause[] {
  const name = nameOf(scope, module);
  const folder = scope.flake()?.source.folder;
  const isOwn = declarationsOf(scope, option).some(({ text }) => inputOf(text) === inputOf(name));
  const start = folder === undefined || isOwn ? undefined : locateLine(scope, decode(`${folder}/flake.nix`), 1);
  const at = start && mentionNear({ ...start, line: start.file.lineCount }, [inputOf(name)]);
  return at && scope.opened.isMine(at.file.name) ? [importAt(name, originAt(scope, at))] : [];
}

/** For a module that defines `option`. Nothing if it is a part of the system itself. */
export function importOf(scope: Scope, module: Module, option: Attrs | undefined): Cause[] {
  for (let inner = module; inner.parent !== undefined; inner = inner.parent) {
    const { file, content } = inner.parent;
    const position = content.positionOf(scope.evaluator.symbols.intern("imports")) ?? 0;
    const origin = whereIs(scope, { file, position, value: null });
    if (origin.isMine) return [importAt(nameOf(scope, inner), origin)];
  }
  return addedInFlake(scope, module, option);
}
