// The cards of a flake, of its inputs, and of what its rows stand in for. None fetches or evaluates its subject.

import { type Bytes, decode } from "../../../evaluator/base/bytes.ts";
import type { Location as SourceLocation } from "../../../evaluator/base/sources.ts";
import { type CalledFlake, type InputEdge, inputEdgeOf } from "../../../evaluator/flakes/call-flake.ts";
import { isFollows } from "../../../evaluator/flakes/lock-file.ts";
import type { Attrs } from "../../../evaluator/values/attrs.ts";
import { expectAttrs } from "../../../evaluator/values/expect.ts";
import { type Block, type Field, noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import { counted } from "../../shared/text/count.ts";
import { type Role, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { ageOf, factsOfInput, factsOfSource, inputSummary, type SourceFacts } from "../flakes/inputs.ts";
import { descriptionOf, type StandIn } from "../flakes/outputs.ts";
import { HOST_OUTPUTS } from "../modules/hosts.ts";
import { setAt } from "../modules/read.ts";
import type { Details } from "./details.ts";

const SWITCHERS: Readonly<Record<Bytes, string>> = {
  nixosConfigurations: "nixos-rebuild",
  darwinConfigurations: "darwin-rebuild",
  homeConfigurations: "home-manager",
};

const field = (label: string, text: string | undefined, role?: Role): Field[] =>
  text ? [{ label, value: [span(text, role)] }] : [];

function factsBlock({ url, revision, lastModified, narHash }: SourceFacts): Block {
  const date = lastModified && `${new Date(lastModified * 1000).toISOString().slice(0, 16).replace("T", " ")} UTC`;
  const fields = [
    ...field("url", url, "link"),
    ...field("revision", revision),
    ...field("modified", lastModified ? `${date}, ${ageOf(lastModified)}` : undefined),
    ...field("hash", narHash, "dim"),
  ];
  return { kind: "fields", fields };
}

function inputsBlock({ evaluator }: Scope, inputs: Attrs): Block {
  const fields = inputs.entries(evaluator.symbols).flatMap(([name, lazy]) => {
    const edge = inputEdgeOf(lazy);
    return field(decode(name), edge && inputSummary(edge));
  });
  return { kind: "fields", fields };
}

/** Where the target's flake.nix writes the first of `paths` that it has. */
function placeInFlake(scope: Scope, ...paths: readonly Bytes[][]): SourceLocation | undefined {
  const [ev, flake] = [scope.evaluator, scope.flake()];
  const file = flake && ev.importFile(`${flake.source.folder}/flake.nix`);
  const positions = paths.map((names) =>
    setAt(ev, file, ...names.slice(0, -1))?.positionOf(ev.symbols.intern(names[names.length - 1])),
  );
  return ev.sources.locate(positions.find(Boolean) ?? 0) ?? undefined;
}

export function flakeDetails(scope: Scope, { source, inputs, outputs }: CalledFlake): Details {
  const description = descriptionOf(scope, source.folder);
  const blocks: Block[] = [
    titleBlock("flake", counted(expectAttrs(scope.evaluator, outputs).size, "output"), counted(inputs.size, "input")),
    ...(description === undefined ? [] : [{ kind: "text", spans: [span(description)] } as const]),
    factsBlock(factsOfSource(source)),
    ...section("Inputs", inputs.size > 0 && inputsBlock(scope, inputs)),
  ];
  return { blocks, definedAt: placeInFlake(scope, ["outputs"]) };
}

export const inputsDetails = (scope: Scope, inputs: Attrs): Details => ({
  blocks: [titleBlock("inputs", counted(inputs.size, "input")), inputsBlock(scope, inputs)],
  definedAt: placeInFlake(scope, ["inputs"], ["outputs"]),
});

function inputDetails(scope: Scope, { node, follows, path }: InputEdge): Details {
  const facts = factsOfInput(node);
  const notes = [
    !node.isFlake && "not a flake",
    !facts.isLocked && "not locked",
    follows && inputSummary({ node, follows, path }),
  ];
  const fields = [...node.inputs].flatMap(([name, edge]) =>
    field(name, inputSummary(isFollows(edge) ? { node, follows: edge, path } : { node: edge, path })),
  );
  const declared = path.map((_, at) => path.slice(0, path.length - at).flatMap((name) => ["inputs", name]));
  return {
    blocks: [
      titleBlock("input", ...notes.filter((note) => typeof note === "string")),
      factsBlock(facts),
      ...section("Its inputs", fields.length > 0 && { kind: "fields", fields }),
    ],
    definedAt: placeInFlake(scope, ...declared, ["outputs"]),
  };
}

export function standInDetails(scope: Scope, standIn: StandIn): Details {
  if (standIn.kind === "input") return inputDetails(scope, standIn.edge);
  if (standIn.kind === "graph") {
    return {
      blocks: [titleBlock("list"), noteBlock("Which module imports which. Opening it calls every module again.")],
    };
  }
  const [name, { output }] = [decode(standIn.name), standIn];
  if (standIn.kind === "system") {
    const note = `This machine is ${scope.evaluator.host.system}, so these are not evaluated until opened.`;
    return { blocks: [titleBlock(output, `for ${name}`), noteBlock(note)] };
  }
  return {
    blocks: [
      titleBlock(HOST_OUTPUTS.get(output) ?? output, name),
      noteBlock("It is evaluated when opened. Its settings are under config."),
      { kind: "fields", fields: field("apply", `${SWITCHERS[output]} switch --flake .#${name}`, "code") },
    ],
  };
}
