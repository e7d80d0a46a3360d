// The explorer's event loop. It gathers what happened, reduces it in one go, tells the worker what is wanted now,
// performs the effects and paints. No timer runs while nothing is being evaluated.

import { join } from "node:path";
import { configFolder } from "../../runtime/folders.ts";
import type { TargetSpec } from "../../shared/protocol/target.ts";
import type { Step } from "../../shared/selectors/selector.ts";
import { escapeText } from "../../shared/text/escape.ts";
import { type Event, reduce } from "../actions/reduce.ts";
import { Keymap } from "../keys/keymap.ts";
import { openPlaces } from "../places/places.ts";
import { readSettings, type Settings } from "../settings/settings.ts";
import { isRanking } from "../state/filter.ts";
import { type Exit, initialState, type State } from "../state/state.ts";
import { focusQuestion } from "../state/wants.ts";
import type { Terminal } from "../terminal/terminal.ts";
import { type Look, type ThemeName, themeFor } from "../terminal/theme.ts";
import { perform, readPlaces, type World, warn } from "./effects.ts";
import { SearchLink } from "./search-link.ts";
import { titleOf } from "./title.ts";
import { FileWatcher } from "./watcher.ts";
import type { WorkerClient } from "./worker-client.ts";

/** After a key, the details usually follow within this time, and one paint can show both. */
const ANSWER_GRACE_MS = 4;
/** Answers alone are painted no more often than this. */
const FRAME_MS = 33;
const SPINNER_MS = 100;

export interface Launch {
  readonly spec: TargetSpec;
  readonly terminal: Terminal;
  readonly worker: WorkerClient;
  readonly attr: readonly Step[];
  /** What the command line says. It wins over the settings. */
  readonly flags: Pick<Settings, "theme" | "selector" | "mouse">;
  readonly watch: boolean;
}

type Draw = (state: State, look: Look) => readonly string[];

const answeredQuery = ({ mode }: State): string | undefined =>
  mode.kind === "search" ? mode.results?.query : undefined;

class Driver {
  private readonly world: World;
  private readonly search: SearchLink;
  private state: State;
  private look: Look;
  private events: Event[] = [];
  /** Effects run one after another, so that the last copy wins and an editor has the terminal to itself. */
  private effects = Promise.resolve();
  private isKeyUnpainted = false;
  private paintedAt = 0;
  private paintDue = Number.POSITIVE_INFINITY;
  private paintTimer: NodeJS.Timeout | undefined;
  private spinnerTimer: NodeJS.Timeout | undefined;

  constructor(
    { spec, terminal, worker, attr, flags, watch }: Launch,
    private readonly draw: Draw,
    private readonly finish: (exit: Exit) => void,
  ) {
    const { settings, problem } = readSettings(join(configFolder(), "config.toml"));
    // Undefined while the terminal is being asked.
    const theme = themeFor(flags.theme ?? settings.theme ?? "auto", process.env);
    if (flags.mouse ?? settings.mouse ?? true) terminal.useMouse();
    const places = openPlaces(spec);
    const post = (event: Event): void => this.post(event);
    this.world = { terminal, worker, places, isWatching: watch, clipboard: settings.clipboard, post };
    this.search = new SearchLink(spec, post);
    const saved = { ...readPlaces(places), trail: places.trail() };
    this.state = initialState({
      ...saved,
      size: terminal.size(),
      now: performance.now(),
      title: titleOf(spec),
      printedForm: flags.selector ?? settings.selector ?? "rfc",
      keymap: new Keymap(settings.keys),
    });

    this.look = { theme: theme ?? "dark", styles: settings.colours };

    post({ kind: "start", attr });
    warn(this.world, problem ?? places.takeProblem());
    const watcher = watch ? new FileWatcher(() => post({ kind: "filesChanged" })) : undefined;
    worker.listen((event) => (event.kind === "read" ? watcher?.add(event.files) : post(event)));
    terminal.listen({
      onResize: (size) => post({ kind: "resize", size }),
      onInput: (inputs) => {
        for (const input of inputs) {
          if (input.kind !== "background") post(input);
          else if (!theme) this.setTheme(input.light ? "light" : "dark");
        }
        this.isKeyUnpainted = true;
      },
    });
  }

  private setTheme(theme: ThemeName): void {
    this.look = { ...this.look, theme };
    this.paintIn(0);
  }

  private post(event: Event): void {
    if (this.events.push(event) === 1) setImmediate(() => this.step());
  }

  private step(): void {
    if (this.state.exit) return;
    const state = reduce(this.state, this.events.splice(0), performance.now());
    // What a key waited for is as urgent as the key.
    this.isKeyUnpainted ||=
      (this.state.waiting && !state.waiting) || answeredQuery(this.state) !== answeredQuery(state);
    this.state = state;
    if (!state.exit) this.world.worker.want(state.load, [...state.wanted.values()]);
    for (const effect of state.effects) this.effects = this.effects.then(() => perform(effect, this.world));

    clearTimeout(this.spinnerTimer);
    if (state.exit) {
      const { exit, trail } = state;
      if (trail.back.length + trail.forward.length > 0) this.world.places.saveTrail(trail);
      this.search.stop();
      void this.effects.then(() => this.finish({ ...exit, stderr: (exit.stderr ?? "") + this.unseenWarnings() }));
      return;
    }
    this.search.follow(state);
    if (isRanking()) this.spinnerTimer = setTimeout(() => this.step(), 0);
    else if (state.wanted.size > 0 || state.waiting) this.spinnerTimer = setTimeout(() => this.step(), SPINNER_MS);

    const isAnswerDue = !isRanking() && (state.waiting !== undefined || focusQuestion(state) !== undefined);
    if (this.isKeyUnpainted) this.paintIn(isAnswerDue ? ANSWER_GRACE_MS : 0);
    else this.paintIn(this.paintedAt + FRAME_MS - performance.now());
  }

  /** A copy just before quitting may have failed. */
  private unseenWarnings(): string {
    const messages = this.events.flatMap((event) => (event.kind === "message" ? [event.message] : []));
    return messages.map(({ text, tone }) => (tone === "warning" ? `warning: ${escapeText(text)}\n` : "")).join("");
  }

  /** Never postpones a paint that is due sooner. */
  private paintIn(delay: number): void {
    const now = performance.now();
    if (now + delay >= this.paintDue) return;
    clearTimeout(this.paintTimer);
    this.paintDue = now + delay;
    if (delay > 0) this.paintTimer = setTimeout(() => this.paint(), delay);
    else this.paint();
  }

  private paint(): void {
    this.paintDue = Number.POSITIVE_INFINITY;
    if (this.state.exit) return;
    // A key that has arrived but is not reduced yet is still owed its paint.
    this.isKeyUnpainted &&= this.events.length > 0;
    this.world.terminal.paint(this.draw(this.state, this.look));
    this.paintedAt = performance.now();
  }
}

/** Runs the explorer until the user leaves. */
export const drive = (launch: Launch, draw: Draw): Promise<Exit> =>
  new Promise((finish) => new Driver(launch, draw, finish));
