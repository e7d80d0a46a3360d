import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, onTestFinished, test, vi } from "vitest";
import { Loader } from "../../../evaluator/eval/loader.ts";
import { Shelf } from "../../../evaluator/eval/shelf.ts";
import { Unit } from "../../../evaluator/eval/unit.ts";
import { ENDLESS, Pty } from "../../support/pty.ts";
import { at, enter, Launch, ledgers, sandbox } from "./support.ts";

async function project(files) {
  const box = await sandbox();
  enter(box);
  onTestFinished(() => void vi.restoreAllMocks());
  const target = { kind: "file", path: box.write("project", files) };
  return { box, launch: (options?) => new Launch(target, options), edit: (changed) => box.write("project", changed) };
}

/** Other files are watched for errors' sake, and are prepared again at each reload. */
const LIKE_NIXPKGS = { "fixed-points.nix": "", "modules.nix": "" };

const TWO = { "default.nix": "{ a = import ./a.nix; b = import ./b.nix; }", "a.nix": "1", "b.nix": "2" };

test("a second launch has the listing, the previews, the cards and the way to the cursor without evaluating", async () => {
  const { launch } = await project(TWO);
  const questions = [
    { kind: "open" },
    { kind: "children", selector: at("") },
    ...["nearest", "preview"].map((kind) => ({ kind, selector: at("a") })),
    { kind: "card", selector: at("a"), stage: 0, full: false },
  ];
  const [first, second] = [launch(), launch()];
  const outcomes = questions.map((question) => first.ask(question));
  const imports = vi.spyOn(Loader.prototype, "importFile");
  expect(questions.map((question) => second.ask(question))).toEqual(outcomes);
  expect(imports).not.toHaveBeenCalled();
  expect(second.ask({ kind: "export", selector: at("a"), format: "json" }).status).toBe("done");
  expect(imports).toHaveBeenCalled();
});

test("what was answered before the edited file was read still holds, and the rest is shown as stale first", async () => {
  const { launch, edit } = await project(TWO);
  const first = launch();
  for (const name of ["a", "b"]) first.preview(name);
  edit({ "b.nix": "3" });
  const second = launch();
  expect([second.preview("a"), second.wasEvaluated, second.stale]).toEqual(["1", false, []]);
  expect([second.preview("b"), second.stale]).toMatchObject(["3", [{ text: "2" }]]);
  const third = launch();
  expect(["a", "b"].map((name) => [third.preview(name), third.wasEvaluated])).toEqual([
    ["1", false],
    ["3", false],
  ]);
});

test("a remembered trace is said once, also when the evaluation comes to it later", async () => {
  const { launch } = await project({ "default.nix": 'builtins.trace "hi" { a = 1; b = 2; }' });
  launch().preview("a");
  const second = launch();
  for (const name of ["a", "b"]) {
    second.preview(name);
    expect(second.lines).toEqual(["trace: hi"]);
  }
});

test("the log of a remembered launch has the warnings, as that of an evaluation does", async () => {
  const { launch } = await project({ "default.nix": '{ a = builtins.warn "careful" 1; b = 2; }' });
  const logs = ["evaluated", "remembered"].map((how) => {
    const explorer = launch();
    expect([explorer.preview("a"), explorer.wasEvaluated]).toEqual(["1", how === "evaluated"]);
    const { answer } = explorer.ask({ kind: "tree", subject: { kind: "log", selector: at("") }, trail: [] });
    return { answer, lines: explorer.lines };
  });
  expect(JSON.stringify(logs[0].answer)).toContain("careful");
  expect(logs[1]).toEqual(logs[0]);
});

test("the age of a flake is not remembered", async () => {
  const { box } = await project({});
  box.commit("flake", { "flake.nix": "{ outputs = _: { a = 1; }; }" });
  const cardAfter = (days: number): string => {
    vi.spyOn(Date, "now").mockReturnValue((1_700_001_000 + days * 86_400) * 1000);
    const launch = new Launch({ kind: "flake", ref: box.path("flake"), fragment: "" });
    return JSON.stringify(launch.ask({ kind: "card", selector: at(""), stage: 0, full: false }));
  };
  for (const days of [3, 4]) expect(cardAfter(days)).toContain(`${days} days old`);
});

test("an edit that is noticed under remembered rows calls for a reload", async () => {
  const { launch, edit } = await project(TWO);
  launch().preview("a");
  const second = launch();
  second.preview("a");
  edit({ "a.nix": "5" });
  vi.spyOn(performance, "now").mockReturnValue(performance.now() + 3_600_000);
  expect([second.preview("a"), second.isOutdated]).toEqual(["5", true]);
});

test("a launch after a reload finds its way to the cursor remembered", async () => {
  const { launch, edit } = await project({ "default.nix": "{ a.b = 1; }" });
  const first = launch();
  first.preview("a.b");
  edit({ "default.nix": "{ a.b = 2; }" });
  first.reload("a.b");
  const second = launch();
  for (const question of [{ kind: "open" }, { kind: "nearest", selector: at("a.b") }]) {
    expect([second.ask(question).status, second.wasEvaluated]).toEqual(["done", false]);
  }
});

test("a reload keeps the prepared expressions of a library, but none of its values", async () => {
  const { box, launch, edit } = await project({ "default.nix": "{ a = (import ../library).plusOne; }", "n.nix": "1" });
  box.write("library", { ...LIKE_NIXPKGS, "default.nix": "{ plusOne = import ../project/n.nix + 1; }" });
  const literals = vi.spyOn(Unit.prototype, "text");
  const explorer = launch();
  expect(explorer.preview("a")).toBe("2");
  edit({ "n.nix": "5" });
  explorer.reload("a");
  expect(explorer.preview("a")).toBe("6");
  expect(literals.mock.results.filter(({ value }) => value === "../project/n.nix")).toHaveLength(1);
});

test("two loads that share expressions each keep their own files and their own time", async () => {
  const { box, launch, edit } = await project({
    "default.nix": "import ../library // { broken = import ./n.nix; }",
    "n.nix": "{ x = 1; }",
  });
  const library = "let b = builtins; in { n = (import ../project/n.nix).x; a = b.currentTime; b = __currentTime; }";
  box.write("library", { ...LIKE_NIXPKGS, "default.nix": library });
  const explorer = launch({ useEvalCache: false });
  const clock = vi.spyOn(Date, "now").mockReturnValue(5000);
  expect(["broken.x", "a"].map((path) => explorer.preview(path))).toEqual(["1", "5"]);
  clock.mockReturnValue(7000);
  edit({ "n.nix": "{ x = ; }" });
  expect(explorer.reload("broken.x")).toBe(false);
  expect(["n", "b"].map((path) => explorer.preview(path))).toEqual(["1", "5"]);
  edit({ "n.nix": "{ x = 2; }" });
  expect(explorer.reload("broken.x")).toBe(true);
  expect(["n", "a", "b"].map((path) => explorer.preview(path))).toEqual(["2", "7", "7"]);
});

test("what a reload keeps does not keep the earlier evaluation alive", async () => {
  const { box, launch, edit } = await project({ "default.nix": "{ a = import ../library; }", "n.nix": "0" });
  box.write("library", { ...LIKE_NIXPKGS, "default.nix": "builtins.add 1 (import ../project/n.nix)" });
  const evaluators: WeakRef<object>[] = [];
  const { share } = Shelf.prototype;
  Shelf.prototype.share = function (ev, globals) {
    evaluators.push(new WeakRef(ev));
    return share.call(this, ev, globals);
  };
  onTestFinished(() => void Object.assign(Shelf.prototype, { share }));
  const explorer = launch();
  for (const n of [1, 2, 3]) {
    edit({ "n.nix": String(n) });
    explorer.reload("a");
    expect(explorer.preview("a")).toBe(String(n + 1));
  }
  // A weak reference holds on until the turn of the event loop ends.
  await new Promise(setImmediate);
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
  expect(evaluators.map((each) => each.deref() !== undefined)).toEqual([false, false, true]);
  expect(explorer.preview("a")).toBe("4");
});

test("a target is remembered from any folder, but an expression is not", async () => {
  const { box, launch } = await project(TWO);
  const typed = { kind: "preview", selector: { origin: { text: "import ./n.nix", bindings: [] }, steps: [] } };
  for (const n of ["7", "8"]) {
    const explorer = launch({ cwd: box.write(n, { "n.nix": n }) });
    expect([explorer.preview("a"), explorer.wasEvaluated]).toEqual(["1", n === "7"]);
    expect(explorer.ask(typed).answer.text).toBe(n);
  }
});

test("with a breakpoint nothing is remembered", async () => {
  const { box, launch } = await project(TWO);
  launch({ breakpoints: [{ file: box.path("project/a.nix"), line: 1 }] }).preview("b");
  expect(ledgers(box)).toEqual([]);
});

test("in a terminal, answers outlive a hang-up, and a remembered launch watches what they rest on", async () => {
  const { box, edit } = await project({
    ...TWO,
    "default.nix": `{ a = import ./a.nix; z = ${ENDLESS}; }`,
    "a.nix": "111",
  });
  const start = (...args: string[]) => {
    const pty = new Pty(["-f", box.path("project"), ...args], { cwd: box.root, env: box.env });
    onTestFinished(() => pty.close());
    return pty;
  };
  const first = start();
  await first.shows(/a +111/);
  first.process.kill("SIGHUP");
  await first.exits();
  expect(ledgers(box)).toHaveLength(1);
  const second = start("--watch");
  await second.shows(/a +111/);
  edit({ "a.nix": "222" });
  await second.shows(/a +222/);
});
