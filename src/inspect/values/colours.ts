// Colours a generated file by its kind, which its name or its first line gives.
import hljs from "highlight.js/lib/core";
import bash from "highlight.js/lib/languages/bash";
import ini from "highlight.js/lib/languages/ini";
import json from "highlight.js/lib/languages/json";
import lua from "highlight.js/lib/languages/lua";
import nginx from "highlight.js/lib/languages/nginx";
import properties from "highlight.js/lib/languages/properties";
import xml from "highlight.js/lib/languages/xml";
import yaml from "highlight.js/lib/languages/yaml";
import { highlightNix } from "../../shared/text/highlight.ts";
import { type Line, type Role, type Span, span, splitLines } from "../../shared/text/styled.ts";

/** The library cannot be cancelled, so a longer text stays plain. */
const MAX_LENGTH = 100_000;

const GRAMMARS = { bash, ini, json, lua, nginx, properties, xml, yaml };

type Kind = keyof typeof GRAMMARS;

const BY_NAME: readonly (readonly [RegExp, Kind])[] = [
  [/nginx.*\.conf$/, "nginx"],
  [/\.jsonc?$/, "json"],
  [/\.ya?ml$/, "yaml"],
  [/\.(xml|plist|html|svg)$/, "xml"],
  [/\.lua$/, "lua"],
  [/\.(ini|toml|desktop|service|socket|timer|target|mount|network|link)$/, "ini"],
  [/\.(ba|z)?sh$|(bash|zsh)rc$|profile$/, "bash"],
];

const BY_TEXT: readonly (readonly [RegExp, Kind])[] = [
  [/^#! ?\S*(\/| )(env )?(ba|z|da)?sh\b/, "bash"],
  [/^<[?!]/, "xml"],
  [/^\s*(\{\s*"|\[\s*[{"])/, "json"],
  [/^\[[^\]\n]+\]$/m, "ini"],
];

const ROLES: Readonly<Record<string, Role>> = {
  attr: "name",
  attribute: "name",
  name: "name",
  section: "heading",
  keyword: "keyword",
  built_in: "keyword",
  meta: "comment",
  comment: "comment",
  string: "string",
  regexp: "string",
  number: "number",
  literal: "number",
  variable: "code",
  subst: "plain",
};

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', "#x27": "'" };

function kindOf(name: string, text: string): Kind | undefined {
  const found = BY_NAME.find(([form]) => form.test(name)) ?? BY_TEXT.find(([form]) => form.test(text.slice(0, 2000)));
  return found?.[1] ?? (/[._](conf|cfg|config|properties)$/.test(name) ? "properties" : undefined);
}

/** HTML is the library's one public form of output. */
function spansOf(html: string): Span[] {
  const roles: Role[] = ["plain"];
  const spans: Span[] = [];
  for (const [piece, scope] of html.matchAll(/<span class="(?:hljs-)?([\w-]*)[^>]*>|<\/span>|[^<]+/g)) {
    const role = roles[roles.length - 1];
    if (scope !== undefined) roles.push(ROLES[scope] ?? role);
    else if (piece === "</span>") roles.pop();
    else
      spans.push(
        span(
          piece.replace(/&(\w+|#x27);/g, (_, entity: string) => ENTITIES[entity]),
          role,
        ),
      );
  }
  return spans;
}

export function colouredLines(fileName: string, text: string): Line[] {
  if (fileName.endsWith(".nix")) return highlightNix(text);
  const language = text.length > MAX_LENGTH ? undefined : kindOf(fileName, text);
  if (language === undefined) return splitLines([span(text)]);
  if (!hljs.getLanguage(language)) hljs.registerLanguage(language, GRAMMARS[language]);
  return splitLines(spansOf(hljs.highlight(text, { language, ignoreIllegals: true }).value));
}
