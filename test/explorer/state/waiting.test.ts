import { describe, expect, test } from "vitest";
import { attrStep } from "../../../src/shared/selectors/selector.ts";
import { Explorer, explore } from "../../support/explorer.tsx";
import { ctrl, KEY } from "../../support/pty.ts";

const TREE = "{ a = { x = 1; y = 2; }; b = 2; c = 3; }";
const isAboutA = ({ question }) => question.selector?.steps[0]?.name === "a";

function withSlowA() {
  const explorer = new Explorer(TREE);
  explorer.stalls = isAboutA;
  return explorer.settle();
}

function answerAtLast(explorer) {
  explorer.stalls = () => false;
  return explorer.settle();
}

describe("a slow value", () => {
  test("shows the time spent, and holds up no other row or key", () => {
    const explorer = withSlowA().wait(2500);
    expect(explorer.screen).toMatch(/a +. 2\.5 s/);
    expect(explorer.screen).toMatch(/c +3/);
    expect(explorer.type("jyy").copied).toEqual(["2"]);
  });

  test("keeps the keys typed ahead, however long it takes", () => {
    const explorer = withSlowA().type("ljyp").wait(60_000);
    expect(explorer.screen).toContain("3 keys waiting");
    expect(answerAtLast(explorer).copied).toEqual(["a.y"]);
  });

  test("an Esc typed ahead closes the prompt that was typed ahead", () => {
    expect(answerAtLast(withSlowA().type(`l/y${KEY.escape}`)).selector).toBe("a.x");
  });

  test("lets the cursor leave once the wait has been shown, and still opens", () => {
    const explorer = withSlowA().type("l").wait(1000).type("j");
    expect(explorer.selector).toBe("b");
    expect(answerAtLast(explorer).type("k").selector).toBe("a.y");
  });

  test.each([KEY.escape, ctrl("c")])("is cancelled by %j, and can be tried again", (key) => {
    const explorer = withSlowA().type("l").type(key);
    expect(explorer.state.exit).toBeUndefined();
    expect(explorer.state.wanted.size).toBe(0);
    expect(explorer.screen).toMatch(/a +cancelled/);
    expect(answerAtLast(explorer).type("l").selector).toBe("a.x");
    expect(explorer.screen).toMatch(/a +\{ 2 attributes \}/);
  });

  test("does not keep the user from quitting", () => {
    expect(withSlowA().type("lq").state.exit).toEqual({ status: 0 });
    expect(
      withSlowA()
        .wait(1000)
        .type(ctrl("c") + ctrl("c")).state.exit,
    ).toEqual({ status: 0 });
    const copying = withSlowA().type("yyq");
    expect(copying.state.exit).toBeUndefined();
    expect(copying.wait(1000).state.exit).toEqual({ status: 0 });
  });
});

test("^c quits if the value that was just asked for comes at once, and cancels it if not", () => {
  const quick = new Explorer(TREE);
  while (quick.state.waiting) quick.answerOne();
  expect(quick.type(ctrl("c")).state.exit).toEqual({ status: 0 });
  const slow = withSlowA().type(ctrl("c")).wait(200);
  expect(slow.state.exit).toBeUndefined();
  expect(slow.screen).toMatch(/a +cancelled/);
});

test("keys typed while the target opens are all kept", () => {
  expect(new Explorer(TREE).typeAhead("j").wait(5000).type("j").selector).toBe("c");
});

describe("a value that needs permission", () => {
  function needing(access) {
    const explorer = new Explorer(TREE);
    let isThere = false;
    explorer.intercept = (job) => {
      isThere ||= isAboutA(job) && job.access === access;
      return isAboutA(job) && !isThere ? { status: "needs", access, subject: "the-thing" } : undefined;
    };
    return explorer.settle();
  }

  test("says that it needs a download, and fetches when it is opened", () => {
    const explorer = needing("download");
    expect(explorer.screen).toMatch(/a +needs a download of the-thing/);
    expect(explorer.type("l").selector).toBe("a.x");
    expect(explorer.screen).toMatch(/a +\{ 2 attributes \}/);
  });

  test("builds only after a yes, which keys typed ahead cannot give", () => {
    const explorer = needing("build").type("lyp");
    expect(explorer.screen).toMatch(/build this with the installed Nix.*\n the-thing/);
    expect(explorer.type("y").copied).toEqual(["a.x"]);
  });

  test("builds nothing after a no", () => {
    expect(needing("build").type("l").type("n").screen).toMatch(/a +needs a build of the-thing/);
  });
});

describe("the search", () => {
  const hit = (...names) => ({
    selector: { steps: names.map(attrStep) },
    label: { text: names.join("."), letters: [0] },
    summary: { text: "", letters: [] },
  });
  const results = (query, ...hits) => ({ kind: "searchResults", results: { query, hits } });

  test("Enter typed ahead waits for the hits of what was typed, and for the names to be indexed", () => {
    const explorer = explore(TREE).type(`${ctrl("p")}ay\r`);
    explorer
      .send(results("a", hit("a")))
      .send(results("ay"))
      .settle();
    expect(explorer.state.mode.kind).toBe("search");
    explorer.send(results("ay", hit("a"))).settle();
    explorer.send(results("ay", hit("a", "y")), { kind: "searchProgress", progress: { phase: "done" } }).settle();
    expect([explorer.state.mode.kind, explorer.selector]).toEqual(["tree", "a.y"]);
  });

  test("new hits do not move the selection, and a key copies it", () => {
    const explorer = explore(TREE).type(`${ctrl("p")}x`);
    explorer.send(results("x", hit("b"), hit("c"))).type(KEY.down);
    explorer.send(results("x", hit("a", "x"), hit("a"), hit("b")));
    expect(explorer.type(ctrl("y")).copied).toEqual(["c"]);
  });
});
