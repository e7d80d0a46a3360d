// A small project whose attributes each depend on the outside in another way, and random edits to it.
import { chmodSync, existsSync, lstatSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import type { Random } from "../../compare/random.ts";
import type { Sandbox } from "../../support/sandbox.ts";

const PARTS = {
  imported: "import ./a.nix",
  shared: "lib.twice (import ./sub)",
  text: "builtins.readFile ./data/text",
  appears: "if builtins.pathExists ./maybe.nix then import ./maybe.nix else null",
  listing: "builtins.readDir ./data",
  linked: "import ./link.nix",
  throughLink: "builtins.readFile ./folder-link/text",
  kind: "builtins.readFileType ./data/text",
  copied: '"${./data}"',
  filtered: 'builtins.path { path = ./data; filter = path: _: baseNameOf path != "extra"; }',
  variable: 'builtins.getEnv "NIXPLORE_TEST_WORD"',
  system: 'builtins.currentSystem or "pure"',
  searched: "(builtins.tryEval (import <found.nix>)).value",
  position: '(builtins.unsafeGetAttrPos "twice" lib).line',
  traced: 'builtins.warn "a is ${toString (import ./a.nix)}" (builtins.trace (import ./sub) 1)',
};

/** The attributes of the project as a file, which takes the argument `word`, and as a flake. */
export const NAMES = {
  file: [...Object.keys(PARTS), "word", "moving"],
  flake: [...Object.keys(PARTS), "state", "source", "date"],
};

const FILES = {
  "default.nix": `{ word }: let lib = import ./lib; in {
    inherit word;
    moving = import (fetchGit { url = ../input; ref = "main"; });
    ${Object.entries(PARTS)
      .map(([name, text]) => `${name} = ${text};`)
      .join("\n")}
  }`,
  "flake.nix": `{ outputs = { self }: import ./. { word = ""; } // {
    state = self.rev or self.dirtyRev; source = self.outPath; date = self.lastModified;
  }; }`,
  // With these two it passes for nixpkgs' library, whose prepared expressions a reload keeps.
  "lib/fixed-points.nix": "",
  "lib/modules.nix": "",
  "lib/default.nix": "rec { base = import ../b.nix; twice = n: 2 * n + base; }",
  "a.nix": "1",
  "b.nix": "2",
  "sub/default.nix": "3",
  "data/text": "4",
  "other/text": "5",
  aside: "",
  "first/keep": "",
  "second/found.nix": "6",
  "link.nix": { link: "a.nix" },
  "folder-link": { link: "data" },
};

export class Project {
  readonly folder: string;
  readonly env: Record<string, string> = {};
  word = "";

  constructor(
    private readonly box: Sandbox,
    private readonly random: Random,
  ) {
    box.commit("project", FILES);
    box.commit("input", { "default.nix": "0" });
    this.folder = box.path("project");
    this.env.NIX_PATH = `${this.folder}/first:${this.folder}/second`;
  }

  /** Makes a random edit, and gives its name. */
  edit(): string {
    const [name, edit] = this.random.pick(Object.entries(this.edits));
    this.awaitTick();
    edit();
    return name;
  }

  /** A test that sets the clock ahead has stamps trusted at once, so two edits must not share a file time. */
  private awaitTick(): void {
    const now = () => statSync(`${this.box.write("clock", { tick: "x" })}/tick`).ctimeMs;
    for (const start = now(); now() === start; );
  }

  private readonly edits = {
    nothing: () => {},
    "contents, with the same size and time": () => this.rewrite("a.nix", "b.nix", "sub/default.nix"),
    "data, with the same size and time": () => this.rewrite("data/text", "other/text"),
    "a line more in a library": () =>
      this.box.write("project", { "lib/default.nix": `\n${readFileSync(this.path("lib/default.nix"))}` }),
    "a file that appears or goes": () => this.toggle(this.random.pick(["maybe.nix", "data/extra", "first/found.nix"])),
    "a link's target": () => this.relink("link.nix", this.random.pick(["a.nix", "b.nix"])),
    "a linked folder": () => this.relink("folder-link", this.random.pick(["data", "other"])),
    "a file that becomes a link, or back": () => {
      const path = this.path("data/text");
      const [text, isLink] = [readFileSync(path), lstatSync(path).isSymbolicLink()];
      rmSync(path);
      this.box.write("project", { aside: text, "data/text": isLink ? text : { link: "../aside" } });
    },
    "a mode": () => chmodSync(this.path("data/text"), statSync(this.path("data/text")).mode ^ 0o100),
    "a variable": () => Object.assign(this.env, { NIXPLORE_TEST_WORD: this.random.pick(["", "a", "b"]) }),
    "an argument": () => Object.assign(this, { word: this.random.pick(["", "a"]) }),
    "a moving input": () => this.box.commit("input", { "default.nix": String(this.random.below(10)) }),
    "a setting": () =>
      this.box.write("home/.config/nix", {
        "nix.conf": this.random.pick(["", "system = riscv64-linux", "warn-dirty = false"]),
      }),
    "git add": () => this.box.git("project", "add", "--all"),
    "git rm --cached": () =>
      this.box.git("project", "rm", "-qf", "--cached", "--ignore-unmatch", "maybe.nix", "data/extra"),
    "a commit": () => this.box.commit("project", {}),
  };

  private path(name: string): string {
    return this.box.path("project", name);
  }

  private rewrite(...names: string[]): void {
    const name = this.random.pick(names);
    this.box.write("project", { [name]: String(this.random.below(10)) });
    utimesSync(this.path(name), 1e9, 1e9);
  }

  private toggle(name: string): void {
    if (existsSync(this.path(name))) rmSync(this.path(name));
    else this.box.write("project", { [name]: String(this.random.below(10)) });
  }

  private relink(name: string, target: string): void {
    rmSync(this.path(name));
    symlinkSync(target, this.path(name));
  }
}
