import { resolveInput } from "../../../src/inspect/completion/resolve.ts";
import { openTarget } from "../../../src/target/open.ts";
import { Scope } from "../../../src/target/scope.ts";
import { specOf } from "../../support/evaluate.ts";

export const scopeOf = (target, options = {}, hooks = {}) =>
  new Scope(openTarget(specOf(target, options), { log: () => {}, ...hooks }));

export const openExpr = (text: string, hooks = {}) => scopeOf({ kind: "expr", text }, {}, hooks);

/** The selector of what is typed at the prompt. */
export function typed(scope: Scope, text: string, bindings = []) {
  const resolved = resolveInput(scope, text, bindings);
  if (resolved.kind === "mistake") throw new Error(resolved.message);
  return resolved.selector;
}

/** A poll hook that cancels once `left` polls are used up. */
export function budget() {
  const state = {
    left: Number.POSITIVE_INFINITY,
    poll: () => {
      if (--state.left < 0) throw new Error("cancelled");
    },
  };
  return state;
}

/** Nix source that takes practically for ever, in little memory and stack. */
export const ENDLESS = "(let f = n: if n == 0 then 0 else f (n - 1) + f (n - 1); in f 60)";
