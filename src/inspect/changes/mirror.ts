// Makes values of this evaluator out of what a side says, so that they are compared like any others.
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { makeAttrs } from "../../../evaluator/values/attrs.ts";
import { defer } from "../../../evaluator/values/thunk.ts";
import { type Lazy, NixFloat } from "../../../evaluator/values/value.ts";
import { ForeignFunction, ForeignPath } from "../diff/foreign.ts";
import { remembering, type Shelf } from "../diff/recipe.ts";
import type { Link } from "./link.ts";
import type { Plain } from "./side/plain.ts";

export class Mirror {
  readonly shelf: Shelf;
  /** One value for each `id`, or a cycle would never be seen to close. */
  private readonly made = new Map<string, Lazy>();

  constructor(
    private readonly ev: Evaluator,
    private readonly link: Link,
  ) {
    this.shelf = {
      recipe: remembering((path) => link.ask("recipe", path)()),
      text: (path) => link.ask("text", path)(),
      files: remembering((path) => link.ask("files", path)()),
    };
  }

  ofSnapshot(json: string | undefined): Lazy | undefined {
    return json === undefined ? undefined : this.of(JSON.parse(json));
  }

  of(plain: Plain): Lazy {
    if (plain === null || typeof plain !== "object") return plain;
    if (!("id" in plain) || plain.id === undefined) return this.make(plain);
    const key = `${plain.kind} ${plain.id}`;
    const lazy = this.made.get(key) ?? this.make(plain);
    this.made.set(key, lazy);
    return lazy;
  }

  private make(plain: Extract<Plain, object>): Lazy {
    switch (plain.kind) {
      case "integer":
        return BigInt(plain.text);
      case "float":
        return new NixFloat(Number(plain.text));
      case "error":
        return defer(() => {
          throw new NixError(plain.text);
        });
      case "path":
        return new ForeignPath(plain.name, plain.source, plain.isMine);
      case "function":
        return new ForeignFunction(plain.source, () => {
          const captures = plain.id === undefined ? [] : this.link.ask("captures", plain.id)();
          return new Map(captures.map(([name, value]) => [name, this.of(value)]));
        });
      case "list":
        return plain.items.map((item) => this.of(item));
      case "set":
        return makeAttrs(
          this.ev.symbols,
          plain.names.map((name, at) => [name, this.of(plain.items[at])]),
        );
      case "later":
        return defer(() => (plain.id === undefined ? null : this.of(this.link.ask("level", plain.id)())));
    }
  }
}
