// What to ask GitHub, GitLab and SourceHut for, and how to read their replies.

import { FetchError, type Input } from "../host/fetcher.ts";
import { isGitRev, isRev, requiredText, textOf } from "./attributes.ts";
import { percentDecode, percentEncode } from "./url.ts";

export type Headers = Readonly<Record<string, string>>;

interface Forge {
  /** Holds the access token, if there is one for this repository. */
  readonly headers: Headers;
  /** The commit that a branch, a tag or `HEAD` names now. `read` downloads a URL. */
  resolve(ref: string, read: (url: string) => string): string;
  archiveUrl(rev: string): string;
}

interface Repository {
  readonly host: string;
  readonly owner: string;
  readonly repo: string;
  readonly token: string | undefined;
}

function commitIn(reply: string, pick: (json: { sha?: unknown; 0?: { id?: unknown } }) => unknown): string | undefined {
  try {
    const rev = pick(JSON.parse(reply) ?? {});
    return typeof rev === "string" && isRev(rev) ? rev : undefined;
  } catch {
    return undefined;
  }
}

function found(rev: string | undefined, host: string, ref: string): string {
  if (rev === undefined)
    throw new FetchError(`the reply of ${host} names no commit for '${ref}'; does that ref exist?`);
  return rev;
}

function github({ host, owner, repo, token }: Repository): Forge {
  const isPublic = host === "github.com";
  const api = `https://${isPublic ? "api.github.com" : `${host}/api/v3`}/repos/${owner}/${repo}`;
  return {
    headers: token === undefined ? {} : { authorization: `token ${token}` },
    resolve(ref: string, read: (url: string) => string): string {
      const reply = read(`${api}/commits/${percentEncode(ref, "/")}`);
      return found(
        commitIn(reply, (json) => json.sha),
        host,
        ref,
      );
    },
    // The API's rate limit is low without a token; the public archives have none.
    archiveUrl: (rev: string): string =>
      isPublic && token === undefined
        ? `https://${host}/${owner}/${repo}/archive/${rev}.tar.gz`
        : `${api}/tarball/${rev}`,
  };
}

function gitlabHeaders(token: string): Headers {
  const [kind, secret] = token.split(/:(.*)/);
  if (kind === "OAuth2") return { authorization: `Bearer ${secret}` };
  return secret === undefined || kind === "PAT" ? { "private-token": secret ?? token } : { [kind]: secret };
}

function gitlab({ host, owner, repo, token }: Repository): Forge {
  const api = `https://${host}/api/v4/projects/${owner}%2F${repo}/repository`;
  return {
    headers: token === undefined ? {} : gitlabHeaders(token),
    resolve(ref: string, read: (url: string) => string): string {
      const reply = read(`${api}/commits?ref_name=${percentEncode(ref, "/")}`);
      return found(
        commitIn(reply, (json) => json[0]?.id),
        host,
        ref,
      );
    },
    archiveUrl: (rev: string): string => `${api}/archive.tar.gz?sha=${rev}`,
  };
}

/** The commit of the first of `names` in the output of `git ls-remote`; for an annotated tag, the commit behind it. */
export function advertisedCommit(listing: string, names: readonly string[]): string | undefined {
  const lines = listing.split("\n").map((line) => line.trim().split(/\s+/));
  const revs = new Map(lines.filter(([rev]) => isGitRev(rev)).map(([rev, name]) => [name, rev]));
  return names.map((name) => revs.get(`${name}^{}`) ?? revs.get(name)).find((rev) => rev !== undefined);
}

export function fullRefNames(ref: string): string[] {
  return ref === "HEAD" || ref.startsWith("refs/") ? [ref] : [`refs/heads/${ref}`, `refs/tags/${ref}`];
}

function sourcehut({ host, owner, repo, token }: Repository): Forge {
  const base = `https://${host}/${owner}/${repo}`;
  return {
    headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
    resolve(ref: string, read: (url: string) => string): string {
      const name = ref === "HEAD" ? (/^ref:\s*(\S+)/.exec(read(`${base}/HEAD`))?.[1] ?? ref) : ref;
      return found(advertisedCommit(read(`${base}/info/refs`), fullRefNames(name)), host, ref);
    },
    archiveUrl: (rev: string): string => `${base}/archive/${rev}.tar.gz`,
  };
}

/** The token whose scope is the longest run of whole segments of `host/owner/repo`. */
function tokenFor(tokens: ReadonlyMap<string, string>, repository: string): string | undefined {
  const scopes = [...tokens.keys()].filter((scope) => `${repository}/`.startsWith(`${scope}/`));
  return tokens.get(scopes.sort((left, right) => right.length - left.length)[0]);
}

const KINDS: Record<string, [home: string, open: (repository: Repository) => Forge]> = {
  github: ["github.com", github],
  gitlab: ["gitlab.com", gitlab],
  sourcehut: ["git.sr.ht", sourcehut],
};

export function forgeOf(input: Input, tokens: ReadonlyMap<string, string>): Forge {
  const [home, open] = KINDS[input.type];
  const host = textOf(input, "host") ?? home;
  // Lock files spell a GitLab subgroup both as `a%2Fb` and as `a/b`.
  const [owner, repo] = ["owner", "repo"].map((name) => percentDecode(requiredText(input, name)));
  const token = tokenFor(tokens, `${host}/${owner}/${repo}`);
  return open({ host, owner: percentEncode(owner), repo: percentEncode(repo), token });
}
