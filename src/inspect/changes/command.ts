// `nixplore diff` for one target before and after, and `--packages` for any two sides.
import type { Evaluator } from "../../../evaluator/evaluator.ts";
import { writeError } from "../../runtime/output.ts";
import type { Alteration } from "../../shared/protocol/changes.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { type DiffRequest, exitStatus, type Result, resultOf } from "../diff/command.ts";
import { painter } from "../diff/entry-text.ts";
import type { Sides } from "../diff/pair.ts";
import { BeforeAfter } from "./before-after.ts";
import type { PackageChange } from "./findings.ts";
import type { Link } from "./link.ts";
import { explainedPackages, type Findings, Printer } from "./print.ts";

export interface ChangeRequest extends DiffRequest {
  readonly alteration: Alteration | undefined;
  readonly packages: boolean;
  readonly all: boolean;
}

export interface Surroundings {
  /** Starts both sides afresh, at these steps below the target, and gives an evaluator to compare them in. */
  open(steps: readonly Step[]): { readonly ev: Evaluator; readonly links: Sides<Link> };
  /** Says what is going on. */
  announce(activity: string): void;
  print(text: string): void;
}

interface Outcome {
  readonly result: Result;
  readonly text: string;
  readonly json: object;
}

const NOTHING: Findings = {
  inputs: [],
  values: [],
  options: [],
  packages: [],
  files: [],
  rebuilt: [],
  buildTheSame: true,
};

const packageJson = ({ name, change, before, after, use }: PackageChange): object => ({
  name,
  change,
  before,
  after,
  use,
});

function tableOutcome(comparison: BeforeAfter, printer: Printer): Outcome {
  if (!comparison.isKnownToBeSame() && comparison.kind() === "value" && comparison.valuePair().manner.inConfig)
    comparison.values();
  const table = comparison.isKnownToBeSame() ? [] : comparison.table();
  return {
    result: table.length > 0 ? "different" : "same",
    text: printer.table(table),
    json: { packages: table.map(packageJson) },
  };
}

function findingsOf(comparison: BeforeAfter, withInputs: boolean): Findings {
  if (comparison.isKnownToBeSame()) return NOTHING;
  return {
    inputs: withInputs ? comparison.inputs() : [],
    values: comparison.values(),
    options: comparison.options(),
    packages: comparison.packages(),
    files: comparison.files(),
    rebuilt: comparison.rebuilt(),
    buildTheSame: comparison.buildTheSame(),
  };
}

function fullOutcome(findings: Findings, printer: Printer, { json, all }: ChangeRequest): Outcome {
  const { inputs, values, options, packages, files, rebuilt, buildTheSame } = findings;
  const explained = new Set(json ? explainedPackages(packages, all) : []);
  // An input that moves without any effect is told of, but is no difference.
  const differs = options.length + packages.length + files.length > 0 || !buildTheSame;
  return {
    result: differs ? "different" : resultOf(values),
    text: json ? "" : printer.findings(findings),
    json: {
      inputs,
      changes: values,
      options: options.map(({ entry, isOwn }) => ({ ...entry, mine: isOwn })),
      packages: packages.map((row) => ({
        ...packageJson(row),
        changes: explained.has(row) ? row.details?.() : undefined,
      })),
      files,
      rebuilt,
    },
  };
}

/** Returns the exit status. The systems of a flake are compared one after another, so that only one pair is in memory. */
export function printChanges(request: ChangeRequest, { open, announce, print }: Surroundings): number {
  const { alteration, attr, json, packages } = request;
  const paint = painter(request.colour);
  const printer = new Printer(paint, request.all);
  let hasPrinted = false;
  const compare = (below: readonly Step[]): Outcome & { systems: (readonly Step[])[] } => {
    const name = escapeText(showSelector({ steps: below }));
    announce(`evaluating ${name || "both sides"}${name && ", before and after"}`);
    const { ev, links } = open([...attr, ...below]);
    const comparison = new BeforeAfter(ev, links, alteration?.kind ?? "against", 1);
    const systems = comparison.isKnownToBeSame() ? [] : comparison.systems();
    // What is tried in the systems of a flake does nothing to its other outputs.
    const findings = (): Findings =>
      systems.length > 0 && alteration?.kind === "set" ? NOTHING : findingsOf(comparison, name === "");
    const outcome = packages ? tableOutcome(comparison, printer) : fullOutcome(findings(), printer, request);
    if (!json && outcome.text !== "") {
      print(`${hasPrinted ? "\n" : ""}${name && `${paint(`# ${name}`, "heading")}\n\n`}${outcome.text}`);
      hasPrinted = true;
    }
    return { ...outcome, systems };
  };
  const top = compare([]);
  const systems = top.systems.map((steps) => ({ path: showSelector({ steps }), ...compare(steps) }));
  const results = [top, ...systems].map(({ result }) => result);
  const result = (["different", "unknown"] as const).find((each) => results.includes(each)) ?? "same";
  const each = systems.length > 0 ? systems.map(({ path, result, json }) => ({ path, result, ...json })) : undefined;
  print(json ? `${JSON.stringify({ result, ...top.json, systems: each })}\n` : "");
  if (result === "same" && !json && !hasPrinted) writeError(packages ? "no package changes\n" : "nothing changes\n");
  return exitStatus(result);
}
