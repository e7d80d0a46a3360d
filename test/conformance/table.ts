// Tables of expressions with Nix's answers. `builtins` is in scope, and so are a file and a derivation to refer to.
import { expect, test } from "vitest";
import { nix } from "../support/evaluate.ts";

const SCOPE = `with builtins; let
  note = toFile "note" "1";
  recipe = { name = "n"; system = "s"; builder = "b"; };
  drv = derivation (recipe // { outputs = [ "out" "dev" ]; });
in `;

export function values(rows: [expression: string, printed: string][]): void {
  test.each(rows)("%s", (expression, printed) => {
    expect(nix().print(SCOPE + expression)).toBe(printed);
  });
}

/** The message is looked for in the error itself, and not in its excerpt of the source. */
export function failures(rows: [expression: string, message: string][]): void {
  test.each(rows)("%s fails", (expression, message) => {
    expect(() => nix().print(SCOPE + expression)).toThrow(message);
  });
}
