// What crawlers find out, as they send it and as it is kept on disk.
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import type { Kind } from "../../shared/search/kinds.ts";
import type { Selector } from "../../shared/selectors/selector.ts";

/** An attribute's name, or an item's index. */
export type Key = Bytes | number;

/** What sort of value a folder is, which decides how its children are crawled. */
export type Terrain =
  /** A package set, or a set inside one. */
  | "packages"
  /** The `lib` of nixpkgs or of another package set, or a set inside it. */
  | "library"
  /** A module system: only its options matter, and they are listed under `config`. */
  | "system"
  | "options"
  | "data";

/** The children of a value that is worth searching. */
export interface Listing {
  readonly terrain: Terrain;
  /** In a package set: whether `recurseForDerivations` leads all the way to it. Elsewhere true. */
  readonly isMarked: boolean;
  /** Equal for equal keys. */
  readonly shape: string;
  /** A set's names or a list's length. Left out on disk once the shape has been written. */
  readonly keys?: readonly Bytes[] | number;
  /** For the options of a submodule: what stands between the option and them, such as `<name>`. */
  readonly placeholders?: readonly string[];
  /** For the root: its selector. */
  readonly base?: Selector;
  /** For a root that lies in a module system: the same place under `options`, if a selector can reach that. */
  readonly declaredAt?: Selector;
}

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
  readonly listing?: Listing;
}

/** Findings about some children of one folder. */
export interface Report {
  readonly path: readonly Key[];
  /** Each finding's place among the folder's children. */
  readonly places: readonly number[];
  readonly findings: readonly Finding[];
}
