// What crawlers find out, as they send it and as it is kept on disk.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Kind } from "../../shared/search/kinds.ts";
import { attrStep, indexStep, namesHosts, type Selector, type Step } from "../../shared/selectors/selector.ts";

/** An attribute's name, or an item's index. */
export type Key = Bytes | number;

/**
 * The key under which an option holds the options of its submodule: for a set or list of submodules, those of the
 * template. It is no step of a path, and no Nix string has this character.
 */
export const INNER = "\0";

export const stepsOf = (path: readonly Key[]): Step[] =>
  path.filter((key) => key !== INNER).map((key) => (typeof key === "number" ? indexStep(key) : attrStep(key)));

export const below = (start: Selector, path: readonly Key[]): Selector => ({
  ...start,
  steps: [...start.steps, ...stepsOf(path)],
});

export const holdsHosts = (path: readonly Key[]): boolean => namesHosts(String(path.at(-1)));

/** What sort of value a folder is, which decides how its children are crawled. */
export type Terrain =
  /** A package set, or a set inside one. */
  | "packages"
  /** The `lib` of nixpkgs or of another package set, or a set inside it. */
  | "library"
  /** A module system: only its options matter, and they are listed under `config`. */
  | "system"
  | "options"
  /** The value of an option, or a part of it: the submodules in it, and whatever else my files write there. */
  | "instances"
  | "data";

/** The children of a value that is worth searching. */
export interface Listing {
  readonly terrain: Terrain;
  /** In a package set: whether `recurseForDerivations` leads all the way to it. Elsewhere true. */
  readonly isMarked: boolean;
  /** Equal for equal keys. */
  readonly shape: string;
  /** A number is a list's length. Left out on disk once the shape has been written. */
  readonly keys?: readonly Key[] | number;
  /** For the options of a submodule: what stands between the option and them, such as `<name>`. */
  readonly placeholders?: readonly string[];
  /** Whether these are the options of a submodule's type, and not those of a value. */
  readonly isTemplate?: boolean;
  /** In a module system, where its options come from. While that is the same, so are the `Fixed` children. */
  readonly basis?: string;
  /** The children that my files bear on, whatever they were before. */
  readonly own?: readonly Key[];
  /** For the root: its selector. */
  readonly base?: Selector;
  /** For the root: the part of the record that it rests on. */
  readonly part?: number;
  /** For a root in a module system, or an instance: the same place under `options`, if a selector can reach that. */
  readonly declaredAt?: Selector;
}

/** The bits of `Finding.traits`. */
export const Trait = {
  /** My files define something at or below it. */
  Mine: 1,
  DeclaredByMe: 2,
  /** Others declare it and I leave it alone, so an edit of mine changes it only by way of the listing above it. */
  Fixed: 4,
  /** Never a hit. */
  Unlisted: 8,
  /** The planner has decided to describe it no further. */
  PassedOver: 16,
  /** Something at or below it is not searched, and the user should be told. */
  LeftOut: 32,
} as const;

/** For a finding that no part of the record vouches for. */
export const NO_PART = 0;

/** Texts are escaped, and bounded in length. */
export interface Finding {
  readonly kind: Kind;
  /** A package's name and version, an option's type, or a preview. */
  readonly title?: string;
  readonly description?: string;
  /** Other names to find it by, where they differ from the attribute's. */
  readonly program?: string;
  readonly pname?: string;
  /** How many people look after a package: the only sign of its popularity that nixpkgs holds. */
  readonly maintainers?: number;
  /** The value, if my files set it. */
  readonly setting?: string;
  readonly traits?: number;
  /** The part of the record that it rests on, if that is not its report's. */
  readonly part?: number;
  readonly listing?: Listing;
}

/** Findings about some children of one folder. */
export interface Report {
  readonly path: readonly Key[];
  /** Each finding's place among the folder's children. */
  readonly places: readonly number[];
  readonly findings: readonly Finding[];
  /** The findings rest on this part of the record, and on those before it. */
  readonly part?: number;
}
