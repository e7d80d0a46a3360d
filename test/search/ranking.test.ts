import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toHit } from "../../src/search/ranking/hits.ts";
import { Ranker } from "../../src/search/ranking/ranker.ts";
import { parseQuery } from "../../src/shared/search/query.ts";
import { entriesOf } from "./support.ts";

const python = { requests: "HTTP library for Python", "requests-mock": "Mocks", flask: "Web framework" };
const fn = { $: { kind: "function" } };
const packages = entriesOf({
  ackgrep: { $: { kind: "error", title: "error: 'ackgrep' has been removed" } },
  ackgrep2: "A fork",
  gnumake: "Tool to control the generation of files",
  jq: "Lightweight command-line JSON processor",
  lib: { mkIf: fn, modules: { mkIf: fn } },
  "make-gnu-happy": "",
  processor: "Nothing to do with it",
  pypy3Packages: python,
  python313Packages: python,
  python3Packages: python,
  rgbds: "Game Boy assembler",
  ripgrep: { $: { kind: "package", title: "ripgrep-14", description: "Searches files", program: "rg" } },
  "ripgrep-all": "Ripgrep, but also in PDFs",
});

const hits = (query, entries = packages, withDescriptions = true) =>
  new Ranker(entries, withDescriptions)
    .rank(query, 20)
    .map((ranked) => toHit(entries, ranked, parseQuery(query).terms));
const labels = (...args) => hits(...args).map(({ label }) => label.text);
const marked = ({ text, letters }) => text.replace(/./g, (letter, at) => (letters.includes(at) ? letter : "·"));

describe("packages", () => {
  test.each([
    ["ripgrep", "ripgrep", "ripgrep-all"],
    ["ripg", "ripgrep", "ripgrep-all"],
    ["rpgrp", "ripgrep", "ripgrep-all"],
    ["ripgerp", "ripgrep", "ripgrep-all"],
    ["rg", "ripgrep", "rgbds"],
    ["mkif", "lib.mkIf", "lib.modules.mkIf"],
    ["ackgrep", "ackgrep2", "ackgrep"],
    ["processor", "processor", "jq"],
    ["gnu make", "gnumake", "make-gnu-happy"],
  ])("%s gives %s, then %s", (query, ...expected) => {
    expect(labels(query).slice(0, 2)).toEqual(expected);
  });

  test.each([
    ["requests", "python3Packages.requests"],
    ["py3 requests", "python3Packages.requests"],
    ["requests python", "python3Packages.requests"],
    ["py3 reqeusts", "python3Packages.requests"],
    ["py313 requests", "python313Packages.requests"],
    ["pypy flask", "pypy3Packages.flask"],
    ["lib.modules.mkIf", "lib.modules.mkIf"],
    ["pkgs.jq", "jq"],
    ["json processors", "jq"],
    ["a processor of json files", "jq"],
    ["python http", "python3Packages.requests"],
  ])("%s gives %s first", (query, expected) => {
    expect(labels(query)[0]).toBe(expected);
  });

  test.each(["py3 reqeusts", "ripgerp", "mkIf", "json processors"])(
    "typing %s key by key gives the same hits",
    (query) => {
      const ranker = new Ranker(packages, true);
      for (let length = 1; length <= query.length; length++) {
        const typed = query.slice(0, length);
        expect(ranker.rank(typed, 20)).toEqual(new Ranker(packages, true).rank(typed, 20));
      }
    },
  );

  test.each([
    ["requests !python313 !mock", ["python3Packages.requests", "pypy3Packages.requests"]],
    ["requests !http !^python", ["pypy3Packages.requests-mock"]],
    ["'pgre", ["ripgrep", "ripgrep-all"]],
    ["'rpgrp", []],
    ["'assembler", ["rgbds"]],
    ["^make", ["make-gnu-happy"]],
    ["make$", ["gnumake"]],
    ["^rg$", ["ripgrep"]],
    ["^pypy flask$", ["pypy3Packages.flask"]],
    ["^lib.mkIf$", ["lib.mkIf"]],
    ["'modules.mk", ["lib.modules.mkIf"]],
    ["!py !grep !^lib !make !processor", ["rgbds"]],
  ])("%s gives just %j", (query, expected) => expect(labels(query)).toEqual(expected));

  test.each(["!bang", '"!bang"', "^up", "$mod", "cost$", "'tick"])(
    "%s finds the name that has those characters",
    (query) => {
      const names = ["bang", "!bang", "up", "^up", "mod", "$mod", "cost", "cost$", "tick", "'tick"];
      const entries = entriesOf({ other: "", set: Object.fromEntries(names.map((name) => [name, ""])) });
      expect(labels(query, entries)[0]).toBe(`set."${query.replaceAll('"', "")}"`);
    },
  );

  test("a folder's name does not match everything in it", () => {
    expect(labels("python313Packages")).not.toContain("python313Packages.flask");
  });

  test("a capital makes the case count", () => {
    expect([labels("JSON"), labels("Json")]).toEqual([["jq"], []]);
  });

  test("descriptions can be left out", () => {
    expect(labels("assembler", packages, false)).toEqual([]);
    expect(labels("assembler")).toEqual(["rgbds"]);
  });

  test("matched letters are marked in the path and in the summary", () => {
    expect(marked(hits("py3 req")[0].label)).toBe("py····3·········req·····");
    expect(marked(hits("rg")[0].summary)).toBe("············rg·················");
    expect(marked(hits("assembler")[0].summary)).toBe("·········assembler");
  });

  test("any query gives hits whose marks lie inside their texts", () => {
    const queries = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(...'rqpg3 ."[]*(\\') }));
    const property = fc.property(queries, (query) =>
      hits(query).every(({ label, summary }) =>
        [label, summary].every(({ text, letters }) => letters.every((at) => at >= 0 && at < text.length)),
      ),
    );
    fc.assert(property, { seed: 6, numRuns: 300 });
  });
});

describe("options", () => {
  const openssh = { banner: "", enable: "Whether to run it", old: { $: { kind: "hidden option" } }, older: "" };
  const options = entriesOf({ services: { openssh, nginx: { enable: "" } } }, "options");

  test("enable rises above its group", () => {
    expect(labels("openssh", options)).toEqual(["services.openssh.enable", "services.openssh"]);
  });

  test("among several words, a singular finds its plural, also as it is typed", () => {
    const deep = { greeter: { slick: { font: { package: "" } } } };
    const entries = entriesOf({ fonts: { packages: "" }, services: deep }, "options");
    expect(labels("font", entries)[0]).toBe("services.greeter.slick.font");
    expect(labels("font package", entries)[0]).toBe("fonts.packages");
    const ranker = new Ranker(entries, true);
    for (const typed of ["font", "font p", "font packag"]) ranker.rank(typed, 5);
    expect(ranker.rank("font package", 5)).toEqual(new Ranker(entries, true).rank("font package", 5));
  });

  test("ssh is openssh's name", () => {
    const gitea = { settings: { server: { SSH_PORT: "SSH port displayed in clone URL." } } };
    const entries = entriesOf({ services: { endlessh: { port: "" }, gitea, openssh: { ports: "" } } }, "options");
    expect(labels("ssh port", entries)[0]).toBe("services.openssh.ports");
  });

  test("a removed option sinks", () => {
    expect(labels("ssh old", options).slice(0, 2)).toEqual(["services.openssh.older", "services.openssh.old"]);
  });
});
