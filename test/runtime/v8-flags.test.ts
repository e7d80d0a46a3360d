import { expect, test } from "vitest";
import { nixplore, scratch } from "../support/cli.ts";

/** Long enough to be polled, and so tuned. */
const SUM = ["eval", "-E", "builtins.foldl' (a: b: a + b) 0 (builtins.genList (i: i) 100000)"];

/** The flags that are set on a V8 that gives this version, go to standard error. */
function flagsOn(version: string): string {
  const spy = `Object.defineProperty(process.versions, "v8", { value: "${version}" });
    require("node:v8").setFlagsFromString = (flag) => require("node:fs").writeSync(2, flag + "\\n");`;
  const { stdout, stderr } = nixplore(SUM, {
    env: { NODE_OPTIONS: `--require ${scratch({ "spy.cjs": spy })}/spy.cjs` },
  });
  expect(stdout).toBe("4999950000\n");
  return stderr;
}

test.each([{}, { NIXPLORE_HEAP_MB: "200" }])("this Node knows every flag that it is given, with %o", (env) => {
  expect(nixplore(SUM, { env })).toEqual({ status: 0, stdout: "4999950000\n", stderr: "" });
});

test("flags follow V8's version, and one that was not tried gets none", () => {
  expect(flagsOn("11.3.1")).toContain("--interrupt-budget");
  expect(flagsOn("13.6.1")).not.toContain("--interrupt-budget");
  expect(flagsOn("99.1.1")).toBe("");
});
