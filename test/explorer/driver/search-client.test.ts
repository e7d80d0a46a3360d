import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SearchClient } from "../../../src/explorer/driver/search-client.ts";
import { emptyCache, rootOf } from "../../search/support.ts";

function started(text, knownNames = []) {
  emptyCache();
  const results = [];
  const progress = [];
  const listener = {
    onResults: ({ query, hits }) => results.push([query, ...hits.map(({ label }) => label.text)]),
    onProgress: (latest) => progress.push(latest),
  };
  const client = new SearchClient(rootOf(text), listener, knownNames);
  onTestFinished(() => client.stop());
  const until = (phase) => vi.waitUntil(() => progress.at(-1)?.phase === phase, { timeout: 50_000 });
  return { client, results, progress, until };
}

describe("the search client", () => {
  test("answers from the known names, and again as deeper ones come in", async () => {
    const { client, results, until } = started("{ apple = 1; box.apple = 2; }", ["apple", "box"]);
    client.query("apple");
    await until("done");
    expect([results[0], results.at(-1)]).toEqual([
      ["apple", "apple"],
      ["apple", "apple", "box.apple"],
    ]);
  });

  test("ranks only the first and the last of a burst of keys", async () => {
    const { client, results, until } = started("{ apple = 1; }");
    await until("done");
    for (const query of ["a", "ap", "app", "appl"]) client.query(query);
    await vi.waitUntil(() => results.at(-1)?.[0] === "appl", { timeout: 50_000 });
    expect(results.map(([query]) => query)).toEqual(["a", "appl"]);
  });

  test("names the cause when the root fails", async () => {
    const { progress, until } = started('throw "no root"');
    await until("failed");
    expect(progress.at(-1).text).toBe("search failed: no root");
  });
});

test.skipIf(process.platform !== "linux")("stopping a client ends its crawlers (skipped without /proc)", async () => {
  const children = () =>
    readdirSync("/proc/self/task").flatMap((task) => {
      const file = `/proc/self/task/${task}/children`;
      return existsSync(file) ? (readFileSync(file, "utf8").match(/\d+/g) ?? []) : [];
    });
  await vi.waitUntil(() => children().length === 0, { timeout: 30_000 });
  const { client, until } = started("let fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2); in { a = fib 200; }");
  await until("names");
  const crawlers = children();
  expect(crawlers).toHaveLength(1);
  client.stop();
  await vi.waitUntil(() => !existsSync(`/proc/${crawlers[0]}`), { timeout: 30_000 });
});
