// `nixplore search --mine`: what my files set, straight from the modules and with no index.
import { decode } from "../../../evaluator/base/bytes.ts";
import { asNixError } from "../../../evaluator/errors/error.ts";
import { PermissionNeeded } from "../../../evaluator/host/fetcher.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import type { CommandRequest } from "../../shared/protocol/command.ts";
import { parseQuery } from "../../shared/search/query.ts";
import { showSelector } from "../../shared/selectors/format.ts";
import { namesHosts, type Selector, type Step } from "../../shared/selectors/selector.ts";
import { escapeBytes, escapeText } from "../../shared/text/escape.ts";
import { quietly } from "../../target/quiet.ts";
import type { Scope } from "../../target/scope.ts";
import { describeFailure } from "../failures/report.ts";
import { configsAt, type MySetting, mySettings } from "../modules/my-settings.ts";
import { scoreSetting } from "./match.ts";
import { settingText } from "./text.ts";

export interface MineRequest extends CommandRequest {
  readonly attr: readonly Step[];
  readonly query: string;
  readonly json: boolean;
  readonly limit: number | undefined;
  readonly namesOnly: boolean;
}

interface Output {
  print(text: string): void;
  warn(text: string): void;
}

interface Line {
  readonly setting: MySetting;
  readonly value: string;
}

function lineFor(scope: Scope, setting: MySetting): Line {
  try {
    // A build may never read it, and then it would not warn either.
    return { setting, value: quietly(scope.evaluator, () => settingText(scope, setting)) };
  } catch (error) {
    if (!(error instanceof PermissionNeeded)) throw error;
    return { setting, value: escapeText(`error: ${error.message}`) };
  }
}

const toText = ({ setting, value }: Line): string =>
  `${escapeText(showSelector(setting.selector))}\t${value}\t${escapeText(setting.origin.text)}\n`;

const toJson = ({ setting: { selector, origin, isOverridden }, value }: Line): object => ({
  selector: showSelector(selector),
  value,
  place: origin.text,
  file: origin.location?.file,
  line: origin.location?.line,
  overridden: isOverridden,
});

/** Best first, and otherwise in Nix's order. */
function matching(lines: Iterable<Line>, { query: text, namesOnly }: MineRequest): Line[] {
  const query = parseQuery(text);
  const scored = [...lines].map((line) => {
    const { selector, origin } = line.setting;
    const names = selector.steps.flatMap((step) => (step.kind === "attr" ? escapeBytes(step.name) : []));
    // What every line has would match them all.
    const telling = names.filter((name, at) => at !== names.indexOf("config") && !namesHosts(name));
    return { line, score: scoreSetting(query, telling, namesOnly ? "" : `${line.value} ${origin.text}`) };
  });
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ line }) => line);
}

/** Whether anything was printed and every host could be read. One that fails does not hide the others. */
export function printMine(scope: Scope, request: MineRequest, output: Output): boolean {
  const { attr, query, json, limit = Infinity, showTrace } = request;
  force(scope.opened.root);
  const base = { steps: [...scope.opened.start, ...attr] };
  scope.valueAt(base);
  let [hosts, failures] = [0, 0];

  function* linesOf(config: Selector): Generator<Line> {
    try {
      scope.valueAt(config);
      for (const setting of mySettings(scope, config)) yield lineFor(scope, setting);
    } catch (error) {
      if (!(asNixError(error) || error instanceof PermissionNeeded)) throw error;
      failures++;
      output.warn(`${escapeText(showSelector(config))}: ${decode(describeFailure(scope.evaluator, error, showTrace))}`);
    }
  }

  function* all(): Generator<Line> {
    for (const config of configsAt(scope, base)) {
      hosts++;
      yield* linesOf(config);
    }
  }

  const shown: Line[] = [];
  for (const line of query.trim() === "" ? all() : matching(all(), request)) {
    if (!json) output.print(toText(line));
    if (shown.push(line) >= limit) break;
  }
  if (json) output.print(`${JSON.stringify(shown.map(toJson))}\n`);
  if (hosts === 0)
    output.warn("error: there is no configuration here; --mine needs a module system, or a flake with hosts");
  else if (shown.length + failures === 0) {
    output.warn(
      query.trim() === "" ? "your files set nothing here" : `nothing of yours matches '${escapeText(query)}'`,
    );
  }
  return shown.length > 0 && failures === 0;
}
