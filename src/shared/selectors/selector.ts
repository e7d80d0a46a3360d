// A selector says how to reach a value. It is plain data and holds everything it depends on, so it can be sent to a
// worker, saved as a bookmark, and followed again after a reload.

/** `name = text`, typed at the prompt. It sees the bindings before it, and never itself. */
export interface Binding {
  readonly name: string;
  readonly text: string;
  /** Where it was typed, if in a frame of a stack. */
  readonly frame?: string;
}

/** Nix source as text, with the bindings that it needs. The root's attributes are in scope around both. */
export interface Expression {
  readonly text: string;
  readonly bindings: readonly Binding[];
  /** Names a frame of a stack, whose variables then stand in for the root's attributes. */
  readonly frame?: string;
}

export type Step =
  /** The name is a Nix string: bytes, one a character. */
  | { readonly kind: "attr"; readonly name: string }
  | { readonly kind: "index"; readonly index: number }
  | { readonly kind: "apply"; readonly argument: Expression };

export interface Selector {
  /** Where the steps start; at the target's root when absent. */
  readonly origin?: Expression;
  readonly steps: readonly Step[];
}

export const ROOT: Selector = { steps: [] };

export const attrStep = (name: string): Step => ({ kind: "attr", name });
export const indexStep = (index: number): Step => ({ kind: "index", index });

export const childSelector = (parent: Selector, step: Step): Selector => ({
  ...parent,
  steps: [...parent.steps, step],
});

export function parentSelector(selector: Selector): Selector | undefined {
  return selector.steps.length === 0 ? undefined : { ...selector, steps: selector.steps.slice(0, -1) };
}

const expressionKey = ({ text, bindings, frame }: Expression): string =>
  JSON.stringify([
    text,
    ...bindings.flatMap((binding) => [binding.name, binding.text, ...(binding.frame ? [[binding.frame]] : [])]),
    ...(frame ? [frame] : []),
  ]);

/** The source that a selector holds: its origin, and the arguments of its calls. */
export const expressionsOf = ({ origin, steps }: Selector): Expression[] => [
  ...(origin ? [origin] : []),
  ...steps.flatMap((step) => (step.kind === "apply" ? [step.argument] : [])),
];

export function stepKey(step: Step): string {
  if (step.kind === "attr") return `.${JSON.stringify(step.name)}`;
  return step.kind === "index" ? `.${step.index};` : `@${expressionKey(step.argument)}`;
}

/** Equal exactly for equal selectors. A child's key is its parent's key followed by `stepKey`. */
export function selectorKey({ origin, steps }: Selector): string {
  return (origin ? expressionKey(origin) : "") + steps.map(stepKey).join("");
}

/** By its name alone, whether an attribute is a set of hosts, as a flake's `nixosConfigurations` is. */
export const namesHosts = (name: string): boolean => /^\w+Configurations$/.test(name);
