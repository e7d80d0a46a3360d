// The options that went into a system. Evaluating it has forced exactly those, so finding them evaluates nothing, and
// the defaults of two thousand disabled services are never looked at.
import { Attrs } from "../../../../evaluator/values/attrs.ts";
import { peek } from "../../../../evaluator/values/thunk.ts";
import type { Value } from "../../../../evaluator/values/value.ts";
import { showSelector } from "../../../shared/selectors/format.ts";
import { attrStep, type Step } from "../../../shared/selectors/selector.ts";
import type { Scope } from "../../../target/scope.ts";
import { isLive } from "../../diff/options.ts";
import { locate } from "../../modules/locate.ts";
import { isOption } from "../../modules/read.ts";
import { homesIn, type Whole } from "../../modules/whole.ts";
import { attribute } from "../../values/read.ts";
import { FILE_OPTIONS } from "./installed.ts";
import type { Exporter } from "./plain.ts";

/** What these hold is reported as packages and files, or is the module system's own business. */
const PASSED_OVER = new Set([
  ...FILE_OPTIONS,
  ...["cacheFile", "configFile", "dataFile", "stateFile"].map((name) => `xdg.${name}`),
  ...["environment.systemPackages", "home.packages", "home-manager.users", "system.build"],
  ...["_module", "assertions", "lib", "meta"],
]);

/** A snapshot of each, by its path below the whole's `config`. */
export function usedOptions(scope: Scope, whole: Whole, exporter: Exporter): Map<string, string> {
  const ev = scope.evaluator;
  const found = new Map<string, string>();
  const walk = (config: Value | undefined, options: Value | undefined, steps: readonly Step[], inner: string): void => {
    for (const [name, lazy] of config instanceof Attrs ? config.entries(ev.symbols) : []) {
      const value = peek(lazy);
      if (value === undefined || PASSED_OVER.has(inner + name)) continue;
      ev.tick();
      const [option, path] = [attribute(ev, options, name), [...steps, attrStep(name)]];
      if (option !== undefined && !isOption(ev, option)) walk(value, option, path, `${inner}${name}.`);
      else if (option === undefined || (isLive(ev, option) && attribute(ev, option, "internal") !== true)) {
        found.set(showSelector({ steps: path }), exporter.snapshot(value, "evaluated"));
      }
    }
  };
  for (const { config } of [whole, ...homesIn(scope, whole)]) {
    const located = locate(scope, config);
    const options = located?.system.groupAt(located.place)?.options;
    walk(scope.valueAt(config), options, config.steps.slice(whole.config.steps.length), "");
  }
  return found;
}
