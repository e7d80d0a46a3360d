// A refused package that no expression of mine gave: a module put it into a list, because of something that I set.
import type { Location } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import type { Scope } from "../../target/scope.ts";
import { withCauses } from "../causes/cause.ts";
import { listedBy } from "../causes/listed.ts";
import { bytesAttribute } from "../modules/read.ts";
import { wholeAround } from "../modules/whole.ts";
import type { Way } from "./way.ts";

/** The value that failed. With it, the module system around can be asked. */
export interface Whereabouts {
  readonly scope: Scope;
  readonly selector: Selector;
}

export function linesThatList({ scope, selector }: Whereabouts, { steps }: Way): { at: Location; option: string }[] {
  const names = new Set(steps.flatMap((step) => (step.kind === "package" ? step.name : [])));
  const isOnTheWay = (pkg: Attrs): boolean => names.has(bytesAttribute(scope.evaluator, pkg, "name") ?? "");
  const words = [...names].map((name) => name.replace(/-\d.*/, ""));
  const causes = attempt(() => {
    const whole = wholeAround(scope, selector);
    return whole === undefined ? [] : listedBy(scope, whole, isOnTheWay, words);
  });
  return (causes instanceof NixError ? [] : causes.flatMap(withCauses)).flatMap(({ name, origin, item }) => {
    const at = item?.at ?? origin.at;
    return origin.isMine && at !== undefined ? [{ at, option: name }] : [];
  });
}
