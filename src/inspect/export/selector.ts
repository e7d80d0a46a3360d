import { join } from "node:path";
import { Sym } from "../../../evaluator/base/symbols.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { isCallable, isFunctor } from "../../../evaluator/values/callable.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import { packageRoot } from "../../runtime/bundles.ts";
import type { SelectorForm } from "../../shared/protocol/copy.ts";
import { attrForm, expressionForm, unwritable, type Written } from "../../shared/selectors/format.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import type { DataFile } from "../../target/data-file.ts";
import { pathLiteral } from "../../target/machine.ts";
import type { OpenTarget } from "../../target/open.ts";
import type { Scope } from "../../target/scope.ts";
import { commandForm, type Facts, type Source } from "./command.ts";
import { throughGetFlake } from "./get-flake.ts";

/** Nix cannot read UTF-16, so such a file goes through the environment. */
function dataSource({ path, format, encoding, hasCarriageReturns }: DataFile): Source {
  if (encoding !== undefined) {
    const data = [
      ["iconv", "-f", encoding, "-t", "UTF-8", path],
      ["tr", "-d", "\\r"],
    ];
    return { kind: "expr", text: `builtins.from${format} (builtins.getEnv "DATA")`, data };
  }
  const saved = `builtins.readFile ${pathLiteral(path)}`;
  const needsCleaning = hasCarriageReturns && format === "TOML";
  const text = needsCleaning ? `builtins.replaceStrings [ "\\r\\n" ] [ "\\n" ] (${saved})` : saved;
  return { kind: "expr", text: `builtins.from${format} (${text})` };
}

function sourceOf({ spec: { target }, attrPath, dataFile }: OpenTarget): Source {
  if (dataFile !== undefined) return dataSource(dataFile);
  if (target.kind === "tour") return { kind: "file", path: join(packageRoot(), "tour") };
  return target.kind === "flake" ? { kind: "flake", ref: target.ref, attrPath } : target;
}

/** Never evaluates the selected value itself: it may be slow, or fail. */
function factsOf(scope: Scope, selector: Selector): Facts {
  const root = scope.rootAttrs();
  const throughFunctor = selector.steps.some((_, at) => {
    const parent = attempt(() => scope.valueAt({ ...selector, steps: selector.steps.slice(0, at) }));
    return !(parent instanceof NixError) && isFunctor(parent);
  });
  const lazy = attempt(() => scope.lazyAt(selector));
  const value = lazy instanceof NixError ? undefined : peek(lazy);
  return {
    calledWith: scope.opened.calledWith,
    throughFunctor,
    mayBeCallable: value === undefined || isCallable(value),
    isDerivation: value instanceof Attrs && peek(value.get(Sym.type) ?? null) === "derivation",
    inRoot: (name) => root?.lookUp(scope.evaluator.symbols, name) !== undefined,
  };
}

export function writeSelector(scope: Scope, selector: Selector, form: SelectorForm): Written {
  const standalone = form === "rfc" ? undefined : (unwritable(selector) ?? throughGetFlake(scope, selector));
  if (standalone && ("refusal" in standalone || form === "nix")) return standalone;
  if (standalone && form === "attr") return { refusal: "-A cannot reach a flake's inputs, or self" };
  if (form === "rfc" || form === "nix") return expressionForm(selector, form);
  const facts = { ...factsOf(scope, selector), standalone: standalone?.text };
  if (form === "attr") return attrForm(selector, facts.throughFunctor);
  return commandForm(sourceOf(scope.opened), scope.opened.spec, selector, facts);
}
