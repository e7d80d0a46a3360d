// My lines that bear on a failure, though they are on no stack: they are definitions, which are only passed along.
import type { Location, SourceFile } from "../../../evaluator/base/sources.ts";
import { CatchableError, type NixError } from "../../../evaluator/errors/error.ts";
import { causeOfCollected } from "../../target/witness/cause.ts";
import { definitionsIn, placesIn } from "../../target/witness/mentions.ts";
import { parseOptionName } from "../../target/witness/settings.ts";
import type { Witness } from "../../target/witness/witness.ts";
import { linesThatList, type Whereabouts } from "./listing.ts";
import { type FrameStep, isMine, isPackageList, refusedPackage, type Step, type Way } from "./way.ts";

export interface Lead {
  readonly at: Location;
  /** The option that the line is a part of. */
  readonly option?: string;
}

export interface Leads {
  /** The definitions that the message is about. Some may be a library's. */
  readonly defined: readonly Lead[];
  /** The lines that asked for a refused package, or for one that needs it. */
  readonly asking: readonly Lead[];
  /** Only where nothing else is known: my settings of the options and modules on the way. */
  readonly related: readonly Lead[];
}

const FAILED_ASSERTIONS = /^\s*Failed assertions:\n- /;
/** A whole group of options is missing where a module is imported into the wrong kind of system. */
const UNKNOWN_GROUP = /^The option `[^.']+' does not exist/;
const NEAREST_OPTIONS = 3;
const NEAREST_MODULES = 4;
/** Where a module that is named after its package stands. */
const MODULE_GROUPS = ["programs", "services", "hardware", "virtualisation"];

const leadsAt = (places: readonly Location[]): Lead[] => places.map((at) => ({ at }));

function askingLeads({ settings }: Witness, { steps }: Way): Lead[] {
  const asking = steps.filter((step) => isMine(step) && step.isAsking) as FrameStep[];
  return asking.toReversed().flatMap(({ at, frame }) => {
    const uses = (frame && settings.outlineOf(at.file)?.settingsOf(frame.expr.node)) ?? [];
    const leads = uses.map((use): Lead => ({ at: use.at, option: use.name }));
    return leads.some((lead) => lead.at.line === at.line) ? leads : [...leads, { at }];
  });
}

/** What I set of the options of each module, innermost first, until one has any. */
function settingsOfModules({ settings }: Witness, frames: readonly Location[]): Location[] {
  const lines = new Map<SourceFile, number[]>();
  for (const { file, line } of frames) lines.set(file, [...(lines.get(file) ?? []), line].slice(0, 20));
  const modules = [...lines].filter(([file]) => /\boptions\b/.test(file.slice(0, file.bytes.length)));
  for (const [file, near] of modules.slice(0, NEAREST_MODULES)) {
    const found = settings.bearingOn(file, near);
    if (found.length > 0) return found;
  }
  return [];
}

function relatedPlaces(witness: Witness, { steps }: Way): Location[] {
  const { settings } = witness;
  const namesOf = (kind: "option" | "package"): string[] =>
    steps.flatMap((step) => (step.kind === kind ? [step.name] : []));
  const options = namesOf("option")
    .slice(0, NEAREST_OPTIONS)
    .map((name) => settings.setting(parseOptionName(name)).map(({ at }) => at));
  const namesakes = namesOf("package")
    .map((name) => name.replace(/(-unwrapped)?-\d.*/, ""))
    .flatMap((name) => MODULE_GROUPS.map((group) => [group, name, "enable"]));
  const library = steps.filter((step) => step.kind === "frame" && ["input", "nixpkgs"].includes(step.author));
  const enabling = settings.leavesBelow(namesakes).map(({ at }) => at);
  const places = library.map((step) => (step as FrameStep).at);
  return [
    ...(options.find((found) => found.length > 0) ?? []),
    ...(enabling.length > 0 ? enabling : settingsOfModules(witness, places)),
  ];
}

/** Whether a frame of mine is more than the one that asked for the whole system. */
function hasTellingFrame({ steps }: Way): boolean {
  const innermost = steps.findIndex((step) => isMine(step) && !step.isAsking);
  if (innermost < 0) return false;
  const isPassed = ({ kind }: Step): boolean => kind === "option" || kind === "package";
  return !steps.slice(0, innermost).some(isPassed) || steps.slice(innermost).some(isPassed);
}

export function leadsOf(witness: Witness, error: NixError, way: Way, where?: Whereabouts): Leads {
  const { evaluator, settings, authors } = witness;
  const { message } = error;
  if (FAILED_ASSERTIONS.test(message)) {
    const causes = message
      .split(/^- /m)
      .slice(1)
      .map((each) => causeOfCollected(witness, each));
    return {
      defined: leadsAt(causes.flatMap(({ mine }) => mine)),
      asking: [],
      related: leadsAt(causes.flatMap(({ related = [] }) => related.slice(0, 3))),
    };
  }
  const isRefusal = refusedPackage(error) !== undefined;
  const asking = isRefusal ? askingLeads(witness, way) : [];
  const isListed = asking.some(({ option = "" }) => isPackageList(option)) || hasTellingFrame(way);
  if (isRefusal && where && !isListed) asking.unshift(...linesThatList(where, way));
  const thrower = way.steps.find((step) => step.kind === "frame");
  const isLibrarys = !isRefusal && thrower !== undefined && !isMine(thrower);
  const definitions = isLibrarys && error instanceof CatchableError ? definitionsIn(settings, message) : [];
  const needsPaths = definitions.length === 0 || UNKNOWN_GROUP.test(message);
  const defined = [...definitions, ...(needsPaths ? placesIn(evaluator, settings, message) : [])];
  const isOwn = ({ file }: Location): boolean => authors.of(file) === "me";
  const isLed = asking.length > 0 || defined.some(isOwn) || hasTellingFrame(way);
  const ofDefiners = isLed ? [] : defined.flatMap(({ file, line }) => settings.bearingOn(file, [line]).slice(0, 2));
  const related = isLed ? [] : ofDefiners.length > 0 ? ofDefiners : relatedPlaces(witness, way);
  return { defined: leadsAt(defined), asking, related: leadsAt(related) };
}
