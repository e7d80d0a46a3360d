// What stands in for a function or a path of another evaluator, since values never pass between two.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { Builtin } from "../../../evaluator/values/functions.ts";
import { type Lazy, NixPath } from "../../../evaluator/values/value.ts";

/** It can be compared and shown. Nothing calls it. */
export class ForeignFunction extends Builtin {
  constructor(
    readonly source: string,
    readonly captured: () => Map<string, Lazy>,
  ) {
    super("function", [{ name: "…", accept: null }], "", false, () => null);
  }
}

export class ForeignPath extends NixPath {
  constructor(
    name: Bytes,
    /** Where its side's shelf has it, if its contents count. */
    readonly source: Bytes | undefined,
    /** Whether the same `source` may hold something else on the other side. */
    readonly isMine: boolean,
  ) {
    super(name);
  }
}
