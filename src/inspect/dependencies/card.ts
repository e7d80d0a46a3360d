// The card of a dependency. It is made from the store's record, so it needs no value; where one is known, it says more.

import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import { isFixedOutput } from "../../../evaluator/store/store.ts";
import { type Block, type Card, type Field, noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import { counted } from "../../shared/text/count.ts";
import { readable } from "../../shared/text/escape.ts";
import { span } from "../../shared/text/styled.ts";
import { quietly } from "../../target/quiet.ts";
import { packagePosition } from "../cards/derivation.ts";
import { generatedBlocks } from "../cards/generated.ts";
import { moreBlock } from "../cards/text.ts";
import { settingsOf } from "../recipes/settings.ts";
import { editable, excerpt } from "../source/source.ts";
import { attribute, textAttribute } from "../values/read.ts";
import type { Chain } from "./chains.ts";
import type { Dependency } from "./graph.ts";
import type { Needs } from "./needs.ts";
import { wordingFor } from "./uses.ts";
import { CAVEAT, reachText, usersOf } from "./words.ts";

const USERS_IN_PANE = 8;
const USERS_IN_FULL = 300;

function kindOf({ record, path }: Dependency): string {
  if (record !== undefined) return isFixedOutput(record) ? "download" : "derivation";
  return path === "" ? "dependencies" : "source";
}

/** The one on the chain comes first, with the line in which it names the dependency. */
function userBlocks(needs: Needs, chain: Chain, full: boolean): Block[] {
  if (chain.length < 2) return [];
  const [above, dependency] = chain.slice(-2);
  const users = [above, ...usersOf(needs, dependency).filter((user) => user !== above)];
  const shown = users.slice(0, full ? USERS_IN_FULL : USERS_IN_PANE);
  const spans = shown.flatMap((user, at) => {
    const { how, line } = wordingFor(user)(dependency, needs.chains.use(user, dependency));
    const quoted = at === 0 && line ? `\n  ${line.replace(/\/nix\/store\/\w{32}-/g, "…-")}` : "";
    return [span(`${at === 0 ? "" : "\n"}${user.name}`), span(`  ${how}${quoted}`, "dim")];
  });
  const heading = users.length === 1 ? "Needed by" : `Needed by ${users.length}`;
  return [...section(heading, { kind: "text", spans }), ...moreBlock(users.length - shown.length, "user")];
}

function pathFields({ record, path }: Dependency): Field[] {
  const settings = record && settingsOf(record);
  const address = (settings?.get("urls") ?? settings?.get("url"))?.match(/\w+:\/\/[^\s"]+/)?.[0];
  const paths = [...(record?.outputs ?? []), { name: record ? "drv" : "path", path }].filter(
    (each) => each.path !== "",
  );
  return [
    ...(address ? [{ label: "from", value: [span(readable(address), "link")] }] : []),
    ...paths.map((each) => ({ label: each.name, value: [span(each.path, "path")] })),
  ];
}

export function dependencyCard(needs: Needs, chain: Chain, full: boolean): Card {
  const { scope, graph, chains } = needs;
  const ev = scope.evaluator;
  const dependency = chain[chain.length - 1];
  const isRoot = dependency === graph.root;
  const selector = needs.selectorAlong(chain);
  const value = selector && attempt(() => scope.valueAt(selector));
  const meta = quietly(ev, () => (value instanceof NixError ? undefined : attribute(ev, value, "meta")));
  const description = textAttribute(ev, meta, "description")?.trim();
  const at = chains.isAssembly(dependency) ? undefined : packagePosition(scope, meta);
  const [total, owned] = [graph.totalBelow(dependency), graph.ownedBy(dependency)];
  const counts = total === 0 ? [] : [`needs ${counted(total, "other")}`];
  const notes = isRoot
    ? [CAVEAT]
    : [
        reachText(needs, chains.reachOf(dependency)),
        ...(owned > 0 ? [`${counted(owned, "other is", "others are")} needed only through it`] : []),
      ];
  const blocks: Block[] = [
    titleBlock(kindOf(dependency), ...counts),
    { kind: "text", spans: [span(dependency.name, "strong"), span(description ? `\n${description}` : "")] },
    noteBlock(notes.join("\n")),
    ...userBlocks(needs, chain, full),
    ...(dependency.path === "" ? [] : generatedBlocks(ev, dependency.path, full)),
    ...section("Store paths", dependency.path !== "" && { kind: "fields", fields: pathFields(dependency) }),
    ...section("Defined at", at !== undefined && excerpt(scope, at)),
  ];
  return { blocks, definition: at && editable(scope, at) };
}
