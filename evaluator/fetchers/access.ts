// What the settings let an evaluation fetch.
import { encode } from "../base/bytes.ts";
import { canonical } from "../base/paths.ts";
import type { Evaluator } from "../evaluator.ts";
import { FetchError, type Input } from "../host/fetcher.ts";
import { narHashOf } from "./attributes.ts";
import { hidePassword, inputToUrl, isLocked } from "./input.ts";
import { FORGES } from "./schemes.ts";
import { localFileOf, showUrl } from "./url.ts";

/** A prefix covers whole segments, or else is a whole scheme such as `github:`. */
const covers = (prefix: string, url: string): boolean =>
  url === prefix || url.startsWith(/\/$|^[a-z][a-z0-9+.-]*:$/.test(prefix) ? prefix : `${prefix}/`);

/** For `restrict-eval`. */
export function checkUrl({ settings, files }: Evaluator, url: string): void {
  if (!settings.restricted || settings.allowedUris.some((prefix) => covers(prefix, url))) return;
  const path = url.startsWith("/") ? url : localFileOf(url);
  if (path === undefined) throw new FetchError(`access to URI '${hidePassword(url)}' is forbidden in restricted mode`);
  files.stat(files.resolve(canonical(encode(path))));
}

export function checkInput(ev: Evaluator, input: Input): void {
  if (ev.settings.restricted) checkUrl(ev, showUrl(inputToUrl(input)));
}

/** Whether pure evaluation may take it as fixed. */
export const isPinned = ({ settings }: Evaluator, input: Input): boolean =>
  isLocked(input) &&
  (settings.trustTarballsFromGitForges || !FORGES.includes(input.type) || narHashOf(input) !== undefined);
