import { compareVersions, parseDrvName, splitVersion } from "../formats/versions.ts";
import { makeAttrs } from "../values/attrs.ts";
import { arg, builtin } from "./declare.ts";

export const versionBuiltins = [
  builtin({
    name: "compareVersions",
    args: [arg.plainString("left"), arg.plainString("right")],
    doc: "-1, 0 or 1, as the version `left` is older than, the same as or newer than `right`.",
    run: (_, left, right) => compareVersions(left, right),
  }),
  builtin({
    name: "splitVersion",
    args: [arg.plainString("version")],
    doc: 'The components by which versions are compared: `"1.2rc3"` gives `[ "1" "2" "rc" "3" ]`.',
    run: (_, version) => splitVersion(version),
  }),
  builtin({
    name: "parseDrvName",
    args: [arg.plainString("name")],
    doc: "`{ name, version }`, split at the first dash that is followed by something other than a letter.",
    run: (ev, name) => makeAttrs(ev.symbols, Object.entries(parseDrvName(name))),
  }),
];
