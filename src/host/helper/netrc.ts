// Logins from a netrc file, read as curl reads it.

export interface Login {
  user?: string;
  password?: string;
}

interface Entry extends Login {
  /** Undefined for `default`, which stands for any. */
  readonly host?: string;
}

const WORD = /"((?:[^"\\]|\\.)*)"|\S+/g;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

function wordsOf(line: string): string[] {
  return [...line.matchAll(WORD)].map(
    ([word, quoted]) => quoted?.replace(/\\(.)/g, (_, escaped) => ESCAPES[escaped] ?? escaped) ?? word,
  );
}

function parseNetrc(text: string): Entry[] {
  const entries: Entry[] = [];
  /** The keyword whose value comes next, which may be on another line. */
  let keyword: string | undefined;
  let isInMacro = false;
  for (const line of text.split("\n")) {
    isInMacro &&= line.trim() !== "";
    if (isInMacro || /^\s*#/.test(line)) continue;
    for (const word of wordsOf(line)) {
      const [entry, lower] = [entries.at(-1), word.toLowerCase()];
      if (keyword === "machine") entries.push({ host: lower });
      else if (keyword === "login" && entry) entry.user = word;
      else if (keyword === "password" && entry) entry.password = word;
      else if (keyword === undefined) {
        isInMacro = lower === "macdef";
        if (isInMacro || word.startsWith("#")) break;
        if (lower === "default") entries.push({});
      }
      keyword =
        keyword === undefined && ["machine", "login", "password", "account"].includes(lower) ? lower : undefined;
    }
  }
  return entries;
}

/** The first entry for the host. With `user`, as from a URL, only an entry for that user or for none counts. */
export function netrcLogin(text: string, host: string, user?: string): Login | undefined {
  const entry = parseNetrc(text).find(
    (each) => (each.host ?? host) === host && (user === undefined || (each.user ?? user) === user),
  );
  return entry && { user: entry.user ?? user, password: entry.password };
}
