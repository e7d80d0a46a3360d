// Flake registries turn a name such as `nixpkgs` into a source.

import { FetchError, type Fetcher, type Input, type Registry } from "../host/fetcher.ts";
import { inputKey, jsonObject, revOf, textOf, withAttributes } from "./attributes.ts";
import { describeInput, knownAttributes, withVersion } from "./input.ts";
import { type FlakeRef, flakeRefFromAttributes } from "./reference.ts";

interface Entry {
  readonly from: Input;
  /** A bad one fails only for those who ask for its name. */
  readonly to: () => FlakeRef;
  /** Otherwise the entry also matches `from` with any branch or commit. */
  readonly exact: boolean;
}

/** The last resort, so that `nixpkgs` works with no registry at all. */
const BUILT_IN: readonly Entry[] = [
  {
    from: { type: "indirect", id: "nixpkgs" },
    to: () => ({ input: { type: "github", owner: "NixOS", repo: "nixpkgs", ref: "nixpkgs-unstable" }, dir: "" }),
    exact: false,
  },
];

const MAX_REDIRECTS = 100;

/** One bad entry must not hide the others, or their names would quietly lead to other sources. */
function parseRegistry(text: string, onBadEntry: (error: FetchError) => void): Entry[] {
  const { version, flakes } = jsonObject(JSON.parse(text), "its content");
  if (version !== 2) throw new FetchError(`it has unsupported version ${version}`);
  return (Array.isArray(flakes) ? flakes : []).flatMap((json) => {
    try {
      const { from, to, exact } = jsonObject(json, "an entry");
      return {
        from: flakeRefFromAttributes(knownAttributes(jsonObject(from, "'from'"))).input,
        to: () => flakeRefFromAttributes(knownAttributes(jsonObject(to, "the registry's entry for it"))),
        exact: exact === true,
      };
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      onBadEntry(error);
      return [];
    }
  });
}

function redirect(entries: readonly Entry[], { input, dir }: FlakeRef): FlakeRef | undefined {
  const key = inputKey(input);
  const unversioned = inputKey(withAttributes(input, { ref: undefined, rev: undefined }));
  const entry = entries.find(({ from, exact }) => inputKey(from) === key || (!exact && inputKey(from) === unversioned));
  if (entry === undefined) return undefined;
  const ref = entry.from.ref === undefined ? textOf(input, "ref") : undefined;
  const rev = entry.from.rev === undefined ? revOf(input) : undefined;
  const to = entry.to();
  return { input: withVersion(to.input, ref, rev), dir: to.dir || dir };
}

export class Registries {
  private local?: readonly Entry[];
  private global?: readonly Entry[];

  constructor(
    private readonly fetcher: Pick<Fetcher, "localRegistries" | "globalRegistry">,
    private readonly warn: (message: string) => void,
    private readonly isAllowed = (): boolean => true,
  ) {}

  resolve(start: FlakeRef): FlakeRef {
    if (!this.isAllowed()) {
      if (start.input.type !== "indirect") return start;
      throw new FetchError(
        "it is an indirect flake reference, but registry lookups are not allowed ('use-registries')",
      );
    }
    this.local ??= this.fetcher.localRegistries().flatMap((registry) => this.entriesOf(registry));
    let ref = start;
    for (let step = 0; step < MAX_REDIRECTS; step++) {
      const isName = ref.input.type === "indirect";
      // The global registry is a download, so only a name that nothing local knows is worth it.
      const next = redirect(this.local, ref) ?? (isName ? this.redirectGlobally(ref) : undefined);
      if (next === undefined && !isName) return ref;
      if (next === undefined)
        throw new FetchError(`cannot find flake '${describeInput(ref.input)}' in the flake registries`);
      ref = next;
    }
    throw new FetchError(`cycle detected in flake registry for '${describeInput(start.input)}'`);
  }

  private redirectGlobally(ref: FlakeRef): FlakeRef | undefined {
    const builtIn = redirect(BUILT_IN, ref);
    try {
      this.global ??= this.entriesOf(this.fetcher.globalRegistry());
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      if (builtIn !== undefined) return builtIn;
      const name = describeInput(ref.input);
      throw new FetchError(
        `cannot find flake '${name}' in the local flake registries, nor read the global one: ${error.message}`,
      );
    }
    return redirect(this.global, ref) ?? builtIn;
  }

  private entriesOf(registry: Registry | undefined): Entry[] {
    if (registry === undefined) return [];
    try {
      return parseRegistry(registry.text, ({ message }) =>
        this.warn(`ignoring an entry of flake registry '${registry.path}': ${message}`),
      );
    } catch (error) {
      if (!(error instanceof FetchError || error instanceof SyntaxError)) throw error;
      this.warn(`cannot read flake registry '${registry.path}': ${error.message}`);
      return [];
    }
  }
}
