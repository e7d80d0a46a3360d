// What `nixplore why` prints for one match, as text and as JSON.

import { showSelector } from "../../shared/selectors/format.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import { type Cause, leadsToMine, offSwitchOf } from "../causes/cause.ts";
import type { Origin } from "../modules/origins.ts";
import type { Dependency } from "./graph.ts";
import type { Needs } from "./needs.ts";
import type { Entry, Link, Way } from "./reasons.ts";
import { branch, causeLines, GAP, howOf, othersText, placeOf, reachText, usersOf, verdictOf } from "./words.ts";

function entryLines({ held, causes }: Entry): Line[] {
  return causes.flatMap((cause) => [
    [span(`${held.name} comes from `), span(cause.name, "name"), GAP, ...placeOf(cause)],
    ...causeLines(cause.causes),
    ...verdictOf(cause),
    [],
  ]);
}

function wayLines(needs: Needs, { entry, links, reach }: Way, at: number): Line[] {
  return [
    ...(at > 0
      ? [[span(`A shorter chain${reach === "build" ? ", through a build's tools or sources" : ""}:`, "dim")], []]
      : []),
    ...(entry ? entryLines(entry) : []),
    [span(needs.graph.root.name)],
    ...links.map((link, depth) => branch(depth, [span(link.dependency.name), GAP, ...howOf(link)])),
    [],
  ];
}

function otherUsers(needs: Needs, match: Dependency, ways: readonly Way[]): Dependency[] {
  const shown = ways.map(({ links }) => links.at(-2)?.dependency ?? needs.graph.root);
  return usersOf(needs, match).filter((user) => !shown.includes(user));
}

export function matchLines(needs: Needs, match: Dependency, ways: readonly Way[]): Line[] {
  const others = otherUsers(needs, match, ways);
  const body = [
    ...ways.flatMap((way, at) => wayLines(needs, way, at)),
    ...(others.length > 0 ? [[span(othersText(others), "dim")], []] : []),
  ];
  const reach = match === needs.graph.root ? "the target itself" : reachText(needs, ways[0].reach);
  return [
    [span(match.name, "strong"), span(`: ${reach}`)],
    [span(match.path, "dim")],
    [],
    ...body.map((line) => (line.length === 0 ? line : [GAP, ...line])),
  ];
}

const placeJson = (origin: Origin | undefined): object | null =>
  origin
    ? {
        text: origin.text,
        file: origin.location?.file ?? null,
        line: origin.location?.line ?? null,
        mine: origin.isMine,
      }
    : null;

const causeJson = (cause: Cause): object => ({
  kind: cause.kind,
  name: cause.name,
  value: cause.value ?? null,
  place: placeJson(cause.origin),
  item: placeJson(cause.item),
  because: cause.causes.map(causeJson),
});

const linkJson = ({ dependency, how, settings, line, isForBuild, selector, origin }: Link): object => ({
  name: dependency.name,
  path: dependency.path,
  how,
  attributes: settings,
  line: line ?? null,
  forBuild: isForBuild,
  selector: selector ? showSelector(selector) : null,
  place: placeJson(origin),
});

const optionsJson = ({ held, causes }: Entry): object[] =>
  causes.map((cause) => ({
    holds: held.path,
    mine: leadsToMine(cause),
    offSwitch: offSwitchOf(cause) ?? null,
    ...causeJson(cause),
  }));

export const matchJson = (match: Dependency, ways: readonly Way[]): object => ({
  name: match.name,
  path: match.path,
  reach: ways[0].reach,
  chains: ways.map(({ reach, entry, links }) => ({
    reach,
    options: entry ? optionsJson(entry) : [],
    links: links.map(linkJson),
  })),
  neededBy: match.neededBy.map(({ path }) => path).filter(Boolean),
});
