import { expect, test } from "vitest";
import { nixplore, scratch } from "../../support/cli.ts";
import { BUILDERS, text } from "./support.ts";

const APP = `with ${BUILDERS}; { zip ? "1.4", cc ? "14", flag ? "a", greeting ? "hello", src ? ./one, extra ? [ ] }: let
  tool = make "cc-\${cc}" { };
  library = make "zip-\${zip}" { inherit flag; nativeBuildInputs = [ tool ]; };
  middle = make "middle-3" { buildInputs = [ library ]; };
  conf = writeText "app.conf" "use \${library}/lib\\nsay \${greeting}\\n";
in make "app-1.0" { buildInputs = [ middle ] ++ map (name: make name { }) extra; inherit conf; src = builtins.path { path = src; name = "src"; }; }`;

function compare(args: string, ...flags: string[]) {
  const cwd = scratch({
    "app.nix": APP,
    "old.nix": "import ./app.nix { }",
    "new.nix": `import ./app.nix { ${args} }`,
    "one/main.c": "a\nb\n",
    "one/gone.c": "",
    "one/same.c": "",
    "two/main.c": "a\nc\n",
    "two/same.c": "",
  });
  return nixplore(["diff", "new.nix", "--against", "old.nix", ...flags], { cwd });
}

test("an upgrade is one line, and what follows from it is counted", () => {
  const upgrade = text("Dependencies", "  upgraded    zip  1.4 → 1.5", "");
  expect(compare('zip = "1.5";')).toMatchObject({
    status: 1,
    stdout: `${upgrade}3 derivations are merely rebuilt; --all lists them.\n`,
  });
  expect(compare('zip = "1.5";', "--all").stdout).toBe(
    upgrade + text("Merely rebuilt", "  app-1.0", "  app.conf", "  middle-3"),
  );
});

test("a package that changes under the same version says how", () => {
  expect(compare('flag = "b";').stdout).toContain(text("  changed     zip  1.4", '    ~ flag: "a" → "b"'));
});

test("a generated file shows its own change, and not the upgrade in it", () => {
  expect(compare('zip = "1.5"; greeting = "bye";').stdout).toContain(
    text(
      "  ~ app.conf: 1 line removed, 1 added",
      "        use /nix/store/…-zip-1.5/lib",
      "      - say hello",
      "      + say bye",
    ),
  );
});

test("a changed source folder names the files that differ", () => {
  expect(compare("src = ./two;").stdout).toContain(
    text("    ~ source src: 2 files differ", "      - gone.c", "      ~ main.c: 1 line removed, 1 added"),
  );
});

test("--packages gives the table alone, with what is used directly first", () => {
  expect(compare('zip = "1.3"; cc = "15"; extra = [ "new-2" ]; greeting = "bye";', "--packages")).toMatchObject({
    status: 1,
    stdout: text(
      "Packages",
      "  added       new  2",
      "",
      "Dependencies",
      "  downgraded  zip  1.4 → 1.3",
      "",
      "Needed only to build",
      "  upgraded    cc  14 → 15",
    ),
  });
  expect(compare('flag = "b";', "--packages")).toMatchObject({ status: 0, stdout: "" });
});

test("--packages takes two values too, such as lists", () => {
  const root = `with ${BUILDERS}; { p = name: make name { }; }`;
  const { stdout } = nixplore([
    "diff",
    "--packages",
    "--json",
    "-E",
    root,
    'map p [ "a-1" "b-1" "script" ]',
    'map p [ "a-2" "b-1" ]',
  ]);
  expect(JSON.parse(stdout)).toEqual({
    result: "different",
    packages: [
      { name: "a", change: "upgraded", before: ["1"], after: ["2"], use: "direct" },
      { name: "script", change: "removed", before: [], after: [], use: "direct" },
    ],
  });
});

test("a version that a bootstrap keeps hides no upgrade, and invents no change", () => {
  const side = (version: string) =>
    `with ${BUILDERS}; make "app-1" { boot = make "zip-1" { early = true; }; user = make "user-1" { zip = make "zip-${version}" { }; }; }`;
  const cwd = scratch({ "old.nix": side("1"), "new.nix": side("2") });
  const { packages } = JSON.parse(nixplore(["diff", "--json", "new.nix", "--against", "old.nix"], { cwd }).stdout);
  expect(packages).toEqual([{ name: "zip", change: "upgraded", before: ["1"], after: ["2"], use: "linked" }]);
});
