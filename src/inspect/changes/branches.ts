// The rows and cards of what a before-and-after comparison finds.
import { type Block, type Card, noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import { childSelector, type Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { type Line, span } from "../../shared/text/styled.ts";
import { lineBlocks } from "../diff/card.ts";
import { groupBy } from "../diff/couples.ts";
import type { Entry } from "../diff/report.ts";
import { FEW_ROWS, SIGN_SPANS } from "../diff/value-tree.ts";
import type { Branch } from "./branch-tree.ts";
import type { OptionChange, PackageChange } from "./findings.ts";
import { PACKAGE_HEADINGS, PACKAGE_SIGNS, showVersions } from "./print.ts";
import { USES } from "./side/packages.ts";

/** A longer section would push the next one off the screen. */
const OPEN_UP_TO = 12;
const ON_A_CARD = 40;

const ABOUT_PACKAGES = {
  direct: "What is installed, or used directly.",
  linked: "These are likely to stay at run time. Only a build can tell for certain.",
  build: "These are reached only through the tools, sources and checks of builds.",
};

const text = (spans: Line): Block => ({ kind: "text", spans });

function rowLines(branches: readonly Branch[]): Block[] {
  const spans = branches
    .slice(0, ON_A_CARD)
    .flatMap(
      ({ row: { sign, label, summary } }, at): Line => [
        span(at === 0 ? "" : "\n"),
        ...(sign ? [sign, span(" ")] : []),
        label,
        span("  "),
        ...summary,
      ],
    );
  const more =
    branches.length > ON_A_CARD ? [noteBlock(`… and ${counted(branches.length - ON_A_CARD, "more", "more")}`)] : [];
  return branches.length === 0 ? [] : [text(spans), ...more];
}

function entryCard({ path, change, summary, place, left, right, lines, changes }: Entry): Card {
  const shown = (heading: string, side: string | undefined): Block[] =>
    section(heading, side !== undefined && text([span(side)]));
  const sides = [...shown("Before", left), ...shown("After", right)];
  const body = lines ? lineBlocks(lines) : changes ? rowLines(changes.map(entryBranch)) : sides;
  const facts = body === sides && sides.length > 0 ? [] : [summary].filter(Boolean);
  const head = [span(path, "strong"), ...(place ? [span(`\n${place}`, "path")] : [])];
  return { blocks: [titleBlock(change, ...facts), text(head), ...body] };
}

export function entryBranch(entry: Entry): Branch {
  const { path, change, summary, changes } = entry;
  const sign = SIGN_SPANS[change];
  const startsOpen = changes !== undefined && changes.length <= FEW_ROWS;
  return {
    row: { label: span(path), sign, summary: [span(summary, change === "changed" ? "plain" : sign.role)], startsOpen },
    card: () => entryCard(entry),
    children: changes && (() => changes.map(entryBranch)),
  };
}

/** Nothing, if there are no children. `about` says what they are. */
export function group(
  label: string,
  about: string,
  children: readonly Branch[],
  isOpen = children.length <= OPEN_UP_TO,
): Branch[] {
  const signs = groupBy(children, ({ row }) => row.sign?.text ?? "");
  const tally = [...signs]
    .sort()
    .map(([sign, { length, 0: first }]) => span(`${sign}${counted(length, "", "")}`, first.row.sign?.role ?? "dim"));
  const card = (): Card => ({
    blocks: [titleBlock(label, counted(children.length, "", "").trim()), noteBlock(about), ...rowLines(children)],
  });
  const row = { label: span(label, "heading"), summary: tally, startsOpen: isOpen };
  return children.length === 0 ? [] : [{ row, card, children: () => children }];
}

export function optionBranches(options: readonly OptionChange[], config: Selector): Branch[] {
  const [own, others] = [true, false].map((wanted) =>
    options
      .filter(({ isOwn }) => isOwn === wanted)
      .map(({ entry, steps, location }): Branch => {
        const branch = entryBranch(entry);
        const row = { ...branch.row, selector: steps.reduce(childSelector, config) };
        return { ...branch, row, card: () => ({ ...branch.card(), definition: location }) };
      }),
  );
  return [
    ...group("Options", "What you set differently.", own, true),
    ...group(
      own.length > 0 ? "Options that follow" : "Options",
      "The options that both systems read, and that have another value.",
      others,
    ),
  ];
}

function packageBranch(row: PackageChange): Branch {
  const { name, change, details } = row;
  const sign = SIGN_SPANS[PACKAGE_SIGNS[change]];
  const remark = { downgraded: [span("  downgraded", "warning")], changed: [span("  built in another way", "dim")] };
  const versions = showVersions(row);
  const said = change === "downgraded" || change === "changed" ? remark[change] : [];
  const children = details && ((): Branch[] => details().map(entryBranch));
  const card = (): Card => ({
    blocks: [titleBlock(change), text([span(name, "strong"), span(` ${versions}`)]), ...rowLines(children?.() ?? [])],
  });
  const summary = [span(versions, sign.role === "warning" ? "plain" : sign.role), ...said];
  return { row: { label: span(name), sign, summary }, card, children };
}

export function packageBranches(packages: readonly PackageChange[]): Branch[] {
  return USES.flatMap((use) => {
    const rows = packages.filter((row) => row.use === use).map(packageBranch);
    return group(PACKAGE_HEADINGS[use], ABOUT_PACKAGES[use], rows, use === "build" ? false : undefined);
  });
}

export function rebuiltBranches(names: readonly string[]): Branch[] {
  const about = "These have not changed themselves, but something that they use has.";
  const rows = names.map(
    (name): Branch => ({
      row: { label: span(name, "dim"), summary: [] },
      card: () => ({ blocks: [titleBlock("merely rebuilt"), text([span(name, "strong")]), noteBlock(about)] }),
    }),
  );
  return group("Merely rebuilt", about, rows, false);
}
