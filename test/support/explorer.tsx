// The explorer without threads or a terminal: the real reducer, evaluator and components, stepped by the test.
import { render } from "ink-testing-library";
import { App } from "../../components/App.tsx";
import { decode } from "../../evaluator/base/bytes.ts";
import { reduce } from "../../src/explorer/actions/reduce.ts";
import { Keymap } from "../../src/explorer/keys/keymap.ts";
import { EMPTY_TRAIL } from "../../src/explorer/places/trail.ts";
import { isRanking } from "../../src/explorer/state/filter.ts";
import { focusedRow } from "../../src/explorer/state/focus.ts";
import { initialState } from "../../src/explorer/state/state.ts";
import { InputDecoder } from "../../src/explorer/terminal/input.ts";
import { showSelector } from "../../src/shared/selectors/format.ts";
import { parsePath } from "../../src/shared/selectors/parse.ts";
import { Loads } from "../../src/worker/explorer/loads.ts";
import { specOf } from "./evaluate.ts";

export class Explorer {
  state;
  effects = [];
  /** Every question that was answered. */
  asked = [];
  traces = [];
  /** Jobs for which this is true are left unanswered, as if they were slow. */
  stalls = (_job) => false;
  /** May answer a job in the evaluator's place. */
  intercept = (_job) => undefined;
  private now = 0;
  private readonly loads;

  /** `target` is Nix source, or a `Target`. Nothing is answered until `settle`. */
  constructor(target, { columns = 80, rows = 16, attr = "", keys = undefined } = {}) {
    const spec = specOf(typeof target === "string" ? { kind: "expr", text: target } : target);
    this.loads = new Loads(spec, false, { log: ({ text }) => this.traces.push(decode(text)), onProgress() {} });
    const history = { filter: [], search: [], expression: [], argument: [] };
    const given = {
      title: "test",
      printedForm: "rfc",
      trail: EMPTY_TRAIL,
      bookmarks: [],
      history,
      keymap: new Keymap(keys),
    };
    this.state = initialState({ ...given, size: { columns, rows }, now: 0 });
    this.send({ kind: "start", attr: parsePath(attr).steps });
  }

  send(...events) {
    this.state = reduce(this.state, events, this.now);
    this.effects.push(...this.state.effects);
    return this;
  }

  /** Types without letting the evaluator answer. */
  typeAhead(keys) {
    const decoder = new InputDecoder();
    return this.send(...decoder.feed(keys), ...decoder.flush());
  }

  type(keys) {
    return this.typeAhead(keys).settle();
  }

  wait(milliseconds) {
    this.now += milliseconds;
    return this.send();
  }

  /** Answers the most important job, if there is one. */
  answerOne() {
    while (isRanking()) this.send();
    const { load, wanted, exit } = this.state;
    const job = [...wanted.values()].find((each) => !this.stalls(each));
    if (!job || exit) return false;
    const report = (outcome) => this.send({ kind: "outcome", load, question: job.question, outcome });
    this.asked.push(job.question);
    this.loads.follow(load, [...wanted.values()], false);
    const given = this.intercept(job);
    if (given) report(given);
    else this.loads.run(job, report);
    return true;
  }

  settle() {
    for (let answers = 0; this.answerOne(); answers++) if (answers > 5000) throw new Error("it never stops asking");
    return this;
  }

  get selector() {
    return showSelector((focusedRow(this.state) ?? this.state.view.cursor).selector);
  }

  get copied() {
    return this.effects.filter(({ kind }) => kind === "copy").map(({ text }) => text);
  }

  /** As stock Ink draws it, without styles. */
  get lines() {
    const { lastFrame, unmount } = render(<App state={this.state} look={{ theme: "none" }} />);
    const frame = lastFrame();
    unmount();
    return frame.split("\n").map((line) => line.replace(/\x1b\[[\d;]*m/g, "").trimEnd());
  }

  get screen() {
    return this.lines.join("\n");
  }
}

export const explore = (target, options?) => new Explorer(target, options).settle();
