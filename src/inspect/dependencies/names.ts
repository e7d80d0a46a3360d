// Which dependencies a NAME on the command line means.

import { encode } from "../../../evaluator/base/bytes.ts";
import { parseDrvName } from "../../../evaluator/formats/versions.ts";
import { storePathOf } from "../../../evaluator/store/paths.ts";
import { isFixedOutput } from "../../../evaluator/store/store.ts";
import { NameFilter } from "../../shared/matching/filter.ts";
import { quietly } from "../../target/quiet.ts";
import { locate } from "../modules/locate.ts";
import { bytesAttribute, setAt } from "../modules/read.ts";
import { REACHES } from "./chains.ts";
import type { Dependency } from "./graph.ts";
import type { Needs } from "./needs.ts";
import { wordsFor } from "./options.ts";
import { outputPathsOf } from "./uses.ts";

const MAX_SUGGESTIONS = 5;

const isBuilt = ({ record }: Dependency): boolean => record !== undefined && !isFixedOutput(record);

/** The name of the package that the configuration's `pkgs` has under an attribute path, such as `nodejs_22`. */
function nameInPkgs({ scope, whole }: Needs, attributePath: string): string | undefined {
  const ev = scope.evaluator;
  const located = whole && locate(scope, whole.config);
  const pkgs = setAt(ev, located?.system.groupAt(located.place)?.options, "_module", "args", "value", "pkgs");
  const names = encode(attributePath.replace(/^pkgs\./, "")).split(".");
  return quietly(ev, () => bytesAttribute(ev, setAt(ev, pkgs, ...names), "name"));
}

/** Those of the first rule that any passes. What the root refers to directly comes first, and then the nearest. */
export function dependenciesNamed(needs: Needs, text: string): Dependency[] {
  const { graph, chains } = needs;
  const wanted = text.toLowerCase();
  const path = storePathOf(encode(text));
  const withText = graph.all.filter(({ name }) => name.toLowerCase().includes(wanted));
  const isCalled = (dependency: Dependency): boolean =>
    [dependency.name, ...wordsFor(dependency)].some((name) => name.toLowerCase() === wanted);
  const continues = ({ name }: Dependency): boolean => {
    const bare = name.toLowerCase().replace(/^unit-/, "");
    return bare.startsWith(wanted) && !/^[a-z]/.test(bare.slice(wanted.length));
  };
  const rules = [
    () => (path === null ? [] : graph.all.filter((each) => [each.path, ...outputPathsOf(each)].includes(path))),
    () => withText.filter((each) => isBuilt(each) && isCalled(each)),
    (name = nameInPkgs(needs, text)) => graph.all.filter((each) => each.name === name),
    () => withText.filter(isCalled),
    () => withText.filter((each) => isBuilt(each) && continues(each)),
  ];
  const found = rules.reduce((first: Dependency[], rule) => (first.length > 0 ? first : rule()), []);
  // `ripgrep-15.1.0-vendor` is a by-product of what was asked for.
  const isByProduct = ({ name }: Dependency): boolean =>
    name.toLowerCase() !== wanted && found.some((other) => /\d/.test(other.name) && name.startsWith(`${other.name}-`));
  const nearness = (dependency: Dependency): number => {
    const reach = chains.reachOf(dependency);
    const rank = chains.installing(dependency) ? -1 : REACHES.indexOf(reach);
    return rank * graph.all.length + chains.distance(dependency, reach);
  };
  return found
    .filter((each) => each.path !== "" && !isByProduct(each))
    .sort((left, right) => nearness(left) - nearness(right));
}

export function namesLike({ graph }: Needs, text: string): string[] {
  const names = [...new Set(graph.all.filter(isBuilt).map(({ name }) => parseDrvName(name).name))];
  return new NameFilter(names)
    .rank(text)
    .slice(0, MAX_SUGGESTIONS)
    .map((at) => names[at]);
}
