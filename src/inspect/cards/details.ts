import type { Location as SourceLocation } from "../../../evaluator/base/sources.ts";
import type { Block } from "../../shared/protocol/card.ts";

/** What a card says about one kind of value. `describeAt` adds the definition below it. */
export interface Details {
  readonly blocks: readonly Block[];
  /** A better place than the attribute's own. */
  readonly definedAt?: SourceLocation;
}
