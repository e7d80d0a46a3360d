import { encode } from "../../../evaluator/base/bytes.ts";
import type { Location as SourceLocation } from "../../../evaluator/base/sources.ts";
import { attempt } from "../../../evaluator/errors/attempt.ts";
import { NixError } from "../../../evaluator/errors/error.ts";
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { Attrs } from "../../../evaluator/values/attrs.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { Value } from "../../../evaluator/values/value.ts";
import type { Block, Field } from "../../shared/protocol/card.ts";
import { noteBlock, section, titleBlock } from "../../shared/protocol/card.ts";
import type { Selector } from "../../shared/selectors/selector.ts";
import { counted } from "../../shared/text/count.ts";
import { type Line, type Role, span } from "../../shared/text/styled.ts";
import type { Scope } from "../../target/scope.ts";
import { failureBlocks } from "../failures/blocks.ts";
import { examine } from "../failures/failure.ts";
import { overlayBlocks } from "../overlays/overlays.ts";
import type { Definition } from "../source/definition.ts";
import { locateLine, placeName } from "../source/source.ts";
import { asItems, asText, attribute, textAttribute } from "../values/read.ts";
import type { Details } from "./details.ts";

const present = (texts: (string | undefined)[]): string[] => texts.filter((text) => text !== undefined);

/** The first of `names` that a set has; a plain string stands for itself. */
const nameOf = (ev: Evaluator, value: Value, ...names: string[]): string | undefined =>
  asText(value) ?? present(names.map((name) => textAttribute(ev, value, name)))[0];

function field(label: string, texts: (string | undefined)[], role: Role = "plain"): Field[] {
  const text = present(texts).join(", ");
  return text === "" ? [] : [{ label, value: [span(text, role)] }];
}

function warnings(ev: Evaluator, meta: Value | undefined, licences: Value[]): Line[] {
  const vulnerabilities = present(asItems(attribute(ev, meta, "knownVulnerabilities")).map(asText));
  const is = (name: string): boolean => attribute(ev, meta, name) === true;
  const flags: [boolean, string, Role][] = [
    [is("broken"), "broken", "error"],
    [is("insecure") || vulnerabilities.length > 0, ["insecure", ...vulnerabilities].join("\n  ").trim(), "error"],
    [is("unfree") || licences.some((licence) => attribute(ev, licence, "free") === false), "unfree", "warning"],
    [is("unsupported"), "not supported on this platform", "warning"],
  ];
  return flags.filter(([isSet]) => isSet).map(([, text, role]) => [span(`! ${text}`, role)]);
}

function storePaths(ev: Evaluator, drv: Attrs, drvPath: Value, outputs: string[]): Block {
  const pathOf = (output: string): string | undefined => {
    const holder = attribute(ev, drv, encode(output));
    return textAttribute(ev, holder instanceof Attrs ? holder : drv, "outPath");
  };
  const paths = (outputs.length > 0 ? outputs : ["out"]).flatMap((output) => field(output, [pathOf(output)], "path"));
  return { kind: "fields", fields: [...paths, ...field("drv", [asText(drvPath)], "path")] };
}

export function packagePosition(scope: Scope, meta: Value | undefined): SourceLocation | undefined {
  const found = /^(\/.*):(\d+)$/.exec(textAttribute(scope.evaluator, meta, "position") ?? "");
  return found ? locateLine(scope, found[1], Number(found[2])) : undefined;
}

/** Store paths need every dependency evaluated and hashed, so they are left out until asked for. */
export function derivationDetails(
  scope: Scope,
  drv: Attrs,
  withStorePaths: boolean,
  binding: Definition | undefined,
  selector: Selector,
): Details {
  const ev = scope.evaluator;
  const meta = attribute(ev, drv, "meta");
  const inMeta = (name: string): Value[] => asItems(attribute(ev, meta, name));
  const licences = inMeta("license");
  const outputs = present(asItems(attribute(ev, drv, "outputs")).map(asText));
  const description = textAttribute(ev, meta, "description")?.trim();
  const long = textAttribute(ev, meta, "longDescription")?.trim();
  const name = span(textAttribute(ev, drv, "name") ?? "(no name)", "strong");
  const head = [[name], ...(description ? [[span(description)]] : []), ...warnings(ev, meta, licences)];
  const definedAt = packagePosition(scope, meta);
  const fields = [
    ...field("version", [textAttribute(ev, drv, "version")]),
    ...field(
      "licence",
      licences.map((licence) => nameOf(ev, licence, "spdxId", "shortName", "fullName")),
    ),
    ...field("homepage", inMeta("homepage").map(asText), "link"),
    ...field(
      "maintainers",
      inMeta("maintainers").map((person) => nameOf(ev, person, "github", "name", "email")),
    ),
    ...field("program", [textAttribute(ev, meta, "mainProgram")], "code"),
    ...field("outputs", outputs),
    ...field("system", [textAttribute(ev, drv, "system")]),
    ...field("attribute", [definedAt && binding?.isOwn ? placeName(scope, binding.at) : undefined], "path"),
  ];
  const drvPath = withStorePaths ? attempt(() => force(drv.lookUp(ev.symbols, "drvPath") ?? null)) : undefined;
  const failure =
    drvPath instanceof NixError && failureBlocks(scope, drvPath, examine(ev, drvPath, { scope, selector }));
  const paths =
    drvPath === undefined
      ? noteBlock("computing…")
      : !(drvPath instanceof NixError) && storePaths(ev, drv, drvPath, outputs);
  const blocks: Block[] = [
    titleBlock("derivation", counted(drv.size, "attribute")),
    { kind: "text", spans: head.flatMap((line, at) => (at === 0 ? line : [span("\n"), ...line])) },
    ...(failure || []),
    { kind: "fields", fields },
    ...overlayBlocks(scope, selector),
    ...(long ? [{ kind: "markdown", text: long } as const] : []),
    ...section("Store paths", paths),
  ];
  return { blocks, definedAt };
}
