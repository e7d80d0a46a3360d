import type { Selector } from "../selectors/selector.ts";

/** Where the time goes when the value is evaluated afresh. */
export interface ProfileSubject {
  readonly kind: "profile";
  readonly selector: Selector;
}
