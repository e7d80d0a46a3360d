import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/runtime/bundles.ts";
import { scratch } from "../support/cli.ts";

function check(files) {
  const script = join(packageRoot(), "scripts/check-imports.js");
  return spawnSync(process.execPath, [script, scratch(files)], { encoding: "utf8" });
}

test.each([
  ["an import upwards", { "src/host/a.ts": 'import type { A } from "../inspect/a.ts";' }, "src/host/ may not"],
  ["I/O in the evaluator", { "evaluator/eval/a.ts": 'await import("node:fs");' }, "must ask its host"],
  [
    "evaluation on the UI thread",
    { "src/explorer/a.ts": 'import { force } from "../../evaluator/values/thunk.ts";' },
    "src/explorer/ may not",
  ],
  [
    "a circle between folders",
    { "src/inspect/a/a.ts": 'import "../b/b.ts";', "src/inspect/b/c.ts": 'import type { D } from "../a/d.ts";' },
    "a circle between folders",
  ],
  ["a new top folder", { "src/misc/a.ts": "" }, "no known layer"],
])("refuses %s", (_, files, complaint) => {
  const { status, stderr } = check(files);
  expect(stderr).toContain(complaint);
  expect(status).toBe(1);
});

test("allows the circle between values and evaluation", () => {
  const files = {
    "evaluator/values/a.ts": 'import "../eval/b.ts";',
    "evaluator/eval/b.ts": 'import "../values/a.ts";',
  };
  expect(check(files)).toMatchObject({ status: 0, stderr: "" });
});
