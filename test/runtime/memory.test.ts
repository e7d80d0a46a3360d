import { totalmem } from "node:os";
import { expect, test } from "vitest";
import { freeMemory } from "../../src/runtime/memory.ts";
import { nixplore, scratch } from "../support/cli.ts";

const GB = 2 ** 30;
const MACHINE = { "/proc/meminfo": `MemTotal: ${2 ** 25} kB\nMemFree: 12 kB\nMemAvailable:   ${20 * 2 ** 20} kB\n` };
const IN_A_SCOPE = { ...MACHINE, "/proc/self/cgroup": "0::/user.slice/app.scope\n" };

function group(folder: string, files: Record<string, string | number>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [`/sys/fs/cgroup${folder}/${name}`, `${text}\n`]),
  );
}

test.each([
  ["what the machine has available", MACHINE, 20],
  ["two thirds of all memory where that is not known", {}, (totalmem() * 2) / 3 / GB],
  [
    "also what ZFS would give back",
    { ...MACHINE, "/proc/spl/kstat/zfs/arcstats": `c_min   4    ${GB}\nsize    4    ${4 * GB}\nhdr_size 4 9\n` },
    23,
  ],
  [
    "all of it in a group with no limit",
    { ...IN_A_SCOPE, ...group("/user.slice/app.scope", { "memory.max": "max" }) },
    20,
  ],
  [
    "a group's limit, less what it holds and cannot give back",
    {
      ...IN_A_SCOPE,
      ...group("/user.slice/app.scope", {
        "memory.max": 8 * GB,
        "memory.current": 3 * GB,
        "memory.stat": `active_file 7\ninactive_file ${2 * GB}`,
      }),
    },
    7,
  ],
  [
    "the tighter limit of a group further up",
    {
      ...IN_A_SCOPE,
      ...group("/user.slice/app.scope", { "memory.max": 8 * GB }),
      ...group("/user.slice", { "memory.max": "max", "memory.high": 4 * GB, "memory.current": GB }),
    },
    3,
  ],
  [
    "the limit of a container in the first version of groups",
    {
      ...MACHINE,
      "/proc/self/cgroup": "5:cpu:/\n4:memory:/docker/abc\n0::/\n",
      ...group("/memory", { "memory.limit_in_bytes": 2 * GB, "memory.usage_in_bytes": GB }),
    },
    1,
  ],
  [
    "nothing in a group over its limit",
    { ...IN_A_SCOPE, ...group("", { "memory.high": GB, "memory.current": 2 * GB }) },
    0,
  ],
])("free memory is %s", (_, files: Record<string, string>, gigabytes) => {
  expect(freeMemory((path) => files[path] ?? "") / GB).toBe(gigabytes);
});

test("an endless value ends in an error within the memory that is free", () => {
  const pretend = `const fs = require("node:fs");
    const { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => path === "/proc/meminfo" ? "MemAvailable: 409600 kB" : readFileSync(path, ...rest);
    process.on("exit", () => fs.writeSync(1, String(process.resourceUsage().maxRSS / 1024)));`;
  const env = { NODE_OPTIONS: `--require ${scratch({ "pretend.cjs": pretend })}/pretend.cjs` };
  const program = "with builtins; genList (_: genList (i: i) 1000) 20000";
  const { status, stdout: peakMb, stderr } = nixplore(["eval", "-E", program], { env });
  expect(status).toBe(1);
  expect(stderr).toContain("out of memory: the evaluation needs more than 204 MB");
  expect(Number(peakMb)).toBeLessThan(400);
});
