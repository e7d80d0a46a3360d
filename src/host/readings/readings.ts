// What was computed is tied to its sources by replay: the recorder notes every question that evaluation asks of the
// host, with a digest of the answer, and the result is current for as long as every question gets the same answer.
import type { Stats } from "node:fs";
import { type Bytes, decode } from "../../../evaluator/base/bytes.ts";
import type { Host } from "../../../evaluator/host/host.ts";
import { settledStamp, stampOf, statOf } from "../../runtime/stamp.ts";
import {
  entryAt,
  failureOf,
  kindOfEntry,
  NEEDS_PERMISSION,
  QUESTIONS,
  type Question,
  type Topic,
} from "./questions.ts";

export { digest } from "./questions.ts";

/** In place of a stamp, for a source that was allowed to be downloaded: asking again may refresh it. */
export const MAY_DOWNLOAD = "may download";
/** The answer to what cannot be asked twice, such as the contents of a pipe. It never holds. */
export const UNREPEATABLE = "unrepeatable";

/** While a file or folder still has the stamp, the answer stands without reading it. */
export type Reading = readonly [topic: Topic, subject: string, answer: string, stamp?: string];

/** A link has none, since what it leads to can change without it. Nor has what the kernel makes up in /sys. */
export const stampAt = (path: Bytes, entry: Stats | undefined): string | undefined =>
  entry === undefined || entry.isSymbolicLink() || path.startsWith("/sys/") ? undefined : settledStamp(entry);

/** A pipe or a device. On some systems a descriptor's name shares its offset, so even a file is used up there. */
export function isStream(path: Bytes, entry: Stats | undefined): boolean {
  if (/^\/dev\/(stdin$|fd\/)/.test(path)) return true;
  const target = entry?.isSymbolicLink() ? statOf(decode(path)) : entry;
  return target !== undefined && !target.isFile() && !target.isDirectory() && path !== "/dev/null";
}

function answerNow(host: Host, topic: Topic, subject: string, suffix = ""): string {
  const asked: Question<unknown> = QUESTIONS[topic];
  try {
    return asked.answer(asked.ask(host, subject)) + suffix;
  } catch (error) {
    const failure = failureOf(error);
    if (failure === undefined) throw error;
    return failure;
  }
}

function recheckContents(host: Host, reading: Reading): Reading | "changed" {
  const [topic, path, answer, stamp] = reading;
  const entry = entryAt(path);
  if (stamp !== undefined && stampOf(entry) === stamp) return reading;
  if (isStream(path, entry)) return "changed";
  const fresh = stampAt(path, entry);
  if (answerNow(host, topic, path, topic === "file" ? ` ${kindOfEntry(entry)}` : "") !== answer) return "changed";
  return fresh === undefined || answer.startsWith("failed ") ? reading : [topic, path, answer, fresh];
}

/**
 * Asks a question again. If the answer holds, it gives the reading, or a copy with a newer stamp. The verdict is
 * "unknown" if it takes a download, and `mayDownload` is false. A cancel passes through.
 */
export function recheck(host: Host, reading: Reading, mayDownload: boolean): Reading | "changed" | "unknown" {
  const [topic, subject, answer, stamp] = reading;
  if (answer === UNREPEATABLE) return "changed";
  if (topic === "file" || topic === "folder") return recheckContents(host, reading);
  host.fetcher.permissions = { download: mayDownload && stamp === MAY_DOWNLOAD, build: false };
  const now = answerNow(host, topic, subject);
  if (now === answer) return reading;
  return now === NEEDS_PERMISSION && !mayDownload ? "unknown" : "changed";
}

export const stillHolds = (host: Host, reading: Reading): boolean => typeof recheck(host, reading, true) !== "string";
