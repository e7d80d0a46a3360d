// Why one dependency is there: each option that brings it in, with its causes below it, and then each chain.

import { basename } from "node:path";
import { once } from "../../../evaluator/base/once.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { type Block, type Card, noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import type { Trail, TreeListing, TreeRow } from "../../shared/protocol/tree.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import type { Cause } from "../causes/cause.ts";
import { storeName } from "../recipes/settings.ts";
import { excerpt } from "../source/source.ts";
import type { Tree } from "../trees/tree.ts";
import { dependencyCard } from "./card.ts";
import type { Chain } from "./chains.ts";
import type { Needs } from "./needs.ts";
import { Reasons, type Way } from "./reasons.ts";
import { CAVEAT, causeLines, claimOf, howOf, placeOf, placeSpan, reachText, verdictOf } from "./words.ts";

interface Node {
  readonly row: TreeRow;
  readonly children: readonly Node[];
  /** It stands for a line of mine. */
  readonly isMine?: boolean;
  readonly card: (full: boolean) => Card;
}

/** Left to the card, since it would fill the row. */
const HOME_PREFIX = /^home-manager\.users\.("[^"]*"|[^.]*)\./;

const paragraph = (spans: Line): Block => ({ kind: "text", spans });

function node(row: Omit<TreeRow, "expandable">, children: readonly Node[], card: Node["card"]): Node {
  return { row: { ...row, expandable: children.length > 0, startsOpen: true }, children, card };
}

function trailToMine(nodes: readonly Node[]): Trail | undefined {
  for (const { row, children, isMine } of nodes) {
    const rest = isMine ? [] : trailToMine(children);
    if (rest) return [row.id, ...rest];
  }
  return undefined;
}

export class ChainTree implements Tree {
  private readonly root = once(() => this.build());

  constructor(
    private readonly needs: () => Needs,
    private readonly selector: Selector,
    private readonly path: string,
  ) {}

  list(trail: Trail): TreeListing {
    const { row, children } = this.follow(trail);
    return {
      row,
      rows: children.map((child) => child.row),
      focus: trail.length === 0 ? trailToMine(children) : undefined,
    };
  }

  card(trail: Trail, full: boolean): Card {
    return this.follow(trail).card(full);
  }

  private follow(trail: Trail): Node {
    return trail.reduce((parent, id) => {
      const child = parent.children.find(({ row }) => row.id === id);
      if (child === undefined) throw new NixError("this is no longer a part of the chain");
      return child;
    }, this.root());
  }

  private build(): Node {
    const needs = this.needs();
    const { graph } = needs;
    const name = storeName(this.path);
    // After an edit it may have another hash.
    const end = graph.at(this.path) ?? graph.all.find((each) => each.name === name);
    if (end === undefined) throw new NixError(`${graph.root.name} does not need ${name}`);
    const ways = new Reasons(needs).waysTo(end);
    const children = ways.flatMap((way, at) => [...this.optionNodes(way, at), this.chainNode(way, at)]);
    const reach = reachText(needs, ways[0].reach);
    const blocks = [titleBlock("why", name), paragraph([span(reach)]), noteBlock(CAVEAT)];
    return node({ id: "", label: span(`why ${name}`, "strong"), summary: [] }, children, () => ({ blocks }));
  }

  private optionNodes({ entry }: Way, ordinal: number): Node[] {
    return (entry?.causes ?? []).map((cause, at) => {
      const claim = [span(`${entry?.held.name} comes from `), span(cause.name, "name")];
      return this.causeNode(cause, `option ${ordinal} ${at}`, claim, verdictOf(cause));
    });
  }

  private causeNode(cause: Cause, id: string, claim: Line, verdict: readonly Line[]): Node {
    const { scope } = this.needs();
    const inner = cause.causes.map((each, at) => this.causeNode(each, String(at), claimOf(each), []));
    const place = cause.item ?? cause.origin;
    const card = (): Card => ({
      blocks: [
        paragraph(claim),
        ...(cause.causes.length > 0
          ? [paragraph(causeLines(cause.causes).flatMap((line, at) => (at === 0 ? line : [span("\n"), ...line])))]
          : []),
        ...verdict.map(paragraph),
        ...section("Written at", place.at ? excerpt(scope, place.at) : paragraph(placeOf(cause))),
      ],
      definition: place.location,
    });
    const said = verdict.map((line, at) =>
      node({ id: `verdict ${at}`, label: line[0], summary: line.slice(1) }, [], card),
    );
    const value = cause.value === undefined ? [] : [span(`${cause.value}  `)];
    const label = cause.kind === "import" ? span("imports", "name") : span(cause.name.replace(HOME_PREFIX, ""), "name");
    const made = node(
      {
        id,
        label,
        summary: [...value, placeSpan({ ...place, text: basename(place.text) })],
        selector: cause.selector,
      },
      [...inner, ...said],
      card,
    );
    return { ...made, isMine: place.isMine };
  }

  /** Its links stand one under the other, since a long chain would leave no room if each were set in. */
  private chainNode({ reach, links }: Way, ordinal: number): Node {
    const needs = this.needs();
    const chain: Chain = [needs.graph.root, ...links.map(({ dependency }) => dependency)];
    const children = links.map((link, at) => {
      const { dependency, selector, origin } = link;
      const why =
        at < links.length - 1
          ? ({ kind: "chain", selector: this.selector, path: dependency.path } as const)
          : undefined;
      const row = { id: String(at), label: span(`→ ${dependency.name}`, "name"), summary: howOf(link), selector, why };
      return node(row, [], (full) => {
        const card = dependencyCard(needs, chain.slice(0, at + 2), full);
        return { ...card, definition: origin?.location ?? card.definition };
      });
    });
    const row = {
      id: `chain ${ordinal}`,
      label: span(chain[0].name, "name"),
      summary: [span(reachText(needs, reach), "dim")],
      selector: needs.selector,
    };
    return node(row, children, (full) => dependencyCard(needs, chain.slice(0, 1), full));
  }
}
