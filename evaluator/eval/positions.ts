import type { Position } from "../base/sources.ts";
import { Sym } from "../base/symbols.ts";
import type { Evaluator } from "../evaluator.ts";
import { type Attrs, AttrsBuilder } from "../values/attrs.ts";
import { defer } from "../values/thunk.ts";

/** The value of `__curPos` and `unsafeGetAttrPos`. Its parts are lazy: counting lines is costly, and seldom asked for. */
export function positionAttrs(ev: Evaluator, position: Position): Attrs | null {
  const file = ev.sources.fileAt(position);
  if (file === null || !file.isFile) return null;
  const builder = new AttrsBuilder();
  builder.add(
    Sym.file,
    defer(() => ev.files.spell(file.name)),
  );
  builder.add(
    Sym.line,
    defer(() => file.locate(position - file.base).line),
  );
  builder.add(
    Sym.column,
    defer(() => file.locate(position - file.base).column),
  );
  return builder.finish();
}
