/** The thread behind `ParseAhead`. What it cannot read or parse, it leaves for the evaluator to report. */
import { workerData } from "node:worker_threads";
import type { Bytes } from "../../../evaluator/base/bytes.ts";
import { parse } from "../../../evaluator/syntax/parse.ts";
import { digestOfFile } from "../files/digest.ts";
import { nodeFiles } from "../files/node-host.ts";
import type { Parsed, ParseRequest } from "./parse-ahead.ts";

const BATCH = 16;

function parseFile(path: Bytes): Parsed[] {
  try {
    const kind = nodeFiles.stat(path)?.kind;
    if (kind === "directory") return parseFile(`${path}/default.nix`);
    if (kind !== "regular" || !path.endsWith(".nix")) return [];
    const source = nodeFiles.readFile(path);
    const tree = parse(source, { base: 0, allowPipes: false, showPosition: () => "" });
    return [{ digest: digestOfFile(source), tree }];
  } catch {
    return [];
  }
}

const { paths, port } = workerData as ParseRequest;
// From the end: the evaluator starts at the beginning, and the two meet wherever their speeds bring them.
for (let end = paths.length; end > 0; end -= BATCH) {
  const parsed = paths.slice(Math.max(0, end - BATCH), end).flatMap(parseFile);
  port.postMessage(
    parsed,
    parsed.map(({ tree }) => tree.buffer as ArrayBuffer),
  );
}
