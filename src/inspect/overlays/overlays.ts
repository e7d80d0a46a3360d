// Which overlays define a package. nixpkgs keeps its overlays, so each is called once more, for its names and their lines.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Position } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { call, call2 } from "../../../evaluator/eval/call.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { Closure } from "../../../evaluator/values/functions.ts";
import { peek } from "../../../evaluator/values/thunk.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import { type Block, type Field, section } from "../../shared/protocol/card.ts";
import { attrStep, type Selector, type Step } from "../../shared/selectors/selector.ts";
import { span } from "../../shared/text/styled.ts";
import { quietly } from "../../target/quiet.ts";
import type { Scope } from "../../target/scope.ts";
import { locate } from "../modules/locate.ts";
import { hasAttribute, setAt } from "../modules/read.ts";
import { wholeAround } from "../modules/whole.ts";
import { placeName } from "../source/source.ts";
import { asItems, attribute, tryForce } from "../values/read.ts";

export interface Overlay {
  readonly fn: Value;
  /** Its place in the list of overlays, which those that were composed into one share. */
  readonly index: number;
  defines(name: Bytes): Position | undefined;
  names(): readonly Bytes[];
}

export interface Overlaid {
  readonly pkgs: Attrs;
  /** From `pkgs` to the package. */
  readonly steps: readonly Step[];
  readonly overlays: readonly Overlay[];
  /** In the order in which they apply. */
  readonly definitions: readonly { readonly overlay: Overlay; readonly position: Position }[];
}

const isPackageSet = (ev: Evaluator, value: unknown): value is Attrs =>
  value instanceof Attrs && hasAttribute(ev, value, "appendOverlays") && hasAttribute(ev, value, "overlays");

/** `lib.composeExtensions f g` is taken apart, or its last definition would hide the others. */
function piecesOf(ev: Evaluator, fn: Value): Value[] {
  const isOfLib = fn instanceof Closure && ev.sources.fileAt(fn.lambda.position)?.name.endsWith("/fixed-points.nix");
  const captured = new Map(isOfLib ? fn.lambda.captures(fn.env) : []);
  const [first, second] = [tryForce(captured.get("f")), tryForce(captured.get("g"))];
  return first && second ? [...piecesOf(ev, first), ...piecesOf(ev, second)] : [fn];
}

const known = new WeakMap<Attrs, Overlay[]>();

function overlaysOf(ev: Evaluator, pkgs: Attrs): Overlay[] {
  const listed = asItems(attribute(ev, pkgs, "overlays"));
  if (listed.length === 0 || known.has(pkgs)) return known.get(pkgs) ?? [];
  // Names seldom depend on `prev`, so the final set will do. In a copy, what an overlay only hands on can be recognised.
  const prev = call(ev, ev.evalText("builtins.mapAttrs (_: value: value)", "/"), pkgs) as Attrs;
  const overlayOf = (fn: Value, index: number): Overlay => {
    const result = attempt(() => call2(ev, fn, pkgs, prev));
    const set = result instanceof Attrs ? result : undefined;
    const defines = (name: Bytes): Position | undefined => {
      const value = set?.lookUp(ev.symbols, name);
      if (value === undefined || value === prev.lookUp(ev.symbols, name)) return undefined;
      return set?.positionOf(ev.symbols.intern(name)) || (fn instanceof Closure ? fn.lambda.position : 0);
    };
    return { fn, index, defines, names: () => set?.names(ev.symbols) ?? [] };
  };
  const overlays = quietly(ev, () => listed.flatMap((fn, at) => piecesOf(ev, fn).map((piece) => overlayOf(piece, at))));
  known.set(pkgs, overlays);
  return overlays;
}

/** A package in a set such as `python3Packages` is known by where its attribute is written. */
function innerDefinitions(scope: Scope, selector: Selector, overlays: readonly Overlay[]): Overlaid["definitions"] {
  const [step, parent] = [selector.steps.at(-1), scope.valueAt({ ...selector, steps: selector.steps.slice(0, -1) })];
  const position =
    step?.kind === "attr" && parent instanceof Attrs && parent.positionOf(scope.evaluator.symbols.intern(step.name));
  if (!position) return [];
  const holds = ({ fn }: Overlay): boolean =>
    fn instanceof Closure && position >= fn.lambda.position && position < fn.lambda.position + fn.lambda.text().length;
  return overlays.filter(holds).map((overlay) => ({ overlay, position }));
}

function atTop(pkgs: Attrs, overlays: readonly Overlay[], name: Bytes): Overlaid {
  const definitions = overlays.flatMap((overlay) => {
    const position = overlay.defines(name);
    return position === undefined ? [] : [{ overlay, position }];
  });
  return { pkgs, steps: [attrStep(name)], overlays, definitions };
}

/** A package in a configuration, as an item of `home.packages` is, is looked for in the `pkgs` of its modules. */
function inConfiguration(scope: Scope, selector: Selector): Overlaid | undefined {
  const ev = scope.evaluator;
  const located = locate(scope, selector);
  const whole = located && wholeAround(scope, selector);
  const inner = whole && locate(scope, whole.config);
  const options = (inner ? inner.system.groupAt(inner.place) : located?.system.root)?.options;
  const pkgs = peek(setAt(ev, options, "_module", "args", "value")?.lookUp(ev.symbols, "pkgs") ?? null);
  if (!isPackageSet(ev, pkgs)) return undefined;
  const [overlays, value] = [overlaysOf(ev, pkgs), scope.valueAt(selector)];
  const name = overlays
    .flatMap(({ names }) => names())
    .find((each) => peek(pkgs.lookUp(ev.symbols, each) ?? null) === value);
  return name === undefined ? undefined : atTop(pkgs, overlays, name);
}

/** Undefined where no overlay defines the package at `selector`. */
export function overlaidAt(scope: Scope, selector: Selector): Overlaid | undefined {
  const ev = scope.evaluator;
  const find = (): Overlaid | undefined => {
    for (let length = selector.steps.length - 1; length >= 0; length--) {
      const pkgs = scope.valueAt({ ...selector, steps: selector.steps.slice(0, length) });
      if (!isPackageSet(ev, pkgs)) continue;
      const [overlays, steps] = [overlaysOf(ev, pkgs), selector.steps.slice(length)];
      if (steps.length === 1 && steps[0].kind === "attr") return atTop(pkgs, overlays, steps[0].name);
      return { pkgs, steps, overlays, definitions: innerDefinitions(scope, selector, overlays) };
    }
    return inConfiguration(scope, selector);
  };
  const found = attempt(find);
  return found instanceof NixError || !found?.definitions.length ? undefined : found;
}

/** For a package's card. */
export function overlayBlocks(scope: Scope, selector: Selector): Block[] {
  const fields = overlaidAt(scope, selector)?.definitions.map(({ overlay, position }): Field => {
    const at = scope.evaluator.sources.locate(position);
    return {
      label: `overlay ${overlay.index + 1}`,
      value: [at ? span(placeName(scope, at), "path") : span("no line", "dim")],
    };
  });
  return section("Defined by overlays", fields !== undefined && { kind: "fields", fields });
}
