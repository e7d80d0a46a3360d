import type { Step } from "../selectors/selector.ts";
import type { TargetSpec } from "./target.ts";

/** What every command that runs in a worker is told. */
export interface CommandRequest {
  readonly spec: TargetSpec;
  /** The path of `-A`. */
  readonly attr?: readonly Step[];
  readonly showTrace: boolean;
}

/** The exit status of a failure, where 1 is an answer: "they differ", "nothing matches". */
export const TROUBLE = 2;
