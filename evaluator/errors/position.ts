import { type Bytes, encode } from "../base/bytes.ts";
import type { Position } from "../base/sources.ts";
import type { Evaluator } from "../evaluator.ts";

export function showPosition(ev: Evaluator, position: Position): Bytes {
  const location = ev.sources.locate(position);
  if (location === null) return encode("«none»");
  const { file, line, column } = location;
  return `${file.isFile ? ev.files.display(file.name) : file.name}:${line}:${column}`;
}
