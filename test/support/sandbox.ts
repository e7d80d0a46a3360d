// A throwaway machine for tests of fetching: its own home, cache, Nix store and web server, and no other network.
import { execFile, execFileSync } from "node:child_process";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { bundlePath } from "../../src/runtime/bundles.ts";
import { closedPort, TestServer } from "./http-server.ts";
import { nixBin } from "./outside.ts";

export type Files = Record<string, string | Buffer | { link: string } | { executable: string }>;

export interface Run {
  status: number;
  stdout: string;
  stderr: string;
}

export class Sandbox {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), "nixplore-test-")));
  readonly env: Record<string, string | undefined>;
  private commits = 0;

  /** Every host but 127.0.0.1 lies behind a proxy that is not there. */
  static async create() {
    return new Sandbox(await TestServer.start(), `http://127.0.0.1:${await closedPort()}`);
  }

  private constructor(
    readonly server: TestServer,
    proxy: string,
  ) {
    this.env = {
      PATH: process.env.PATH,
      HOME: this.path("home"),
      XDG_CACHE_HOME: this.path("cache"),
      XDG_STATE_HOME: this.path("state"),
      XDG_CONFIG_DIRS: this.path("xdg"),
      NIX_CONF_DIR: this.path("etc/nix"),
      NIX_STATE_DIR: this.path("var/nix"),
      GIT_CONFIG_NOSYSTEM: "1",
      http_proxy: proxy,
      https_proxy: proxy,
      no_proxy: "127.0.0.1",
    };
    this.write("etc/nix", { "nix.conf": "flake-registry =\n" });
    this.write("home", {
      ".gitconfig":
        '[user]\nname = T\nemail = t@example.test\n[init]\ndefaultBranch = main\n[protocol "file"]\nallow = always\n',
    });
  }

  path(...parts: string[]) {
    return join(this.root, ...parts);
  }

  write(folder: string, files: Files) {
    mkdirSync(this.path(folder), { recursive: true });
    for (const [name, content] of Object.entries(files)) {
      const file = this.path(folder, name);
      mkdirSync(dirname(file), { recursive: true });
      if (typeof content === "string" || Buffer.isBuffer(content)) writeFileSync(file, content);
      else if ("link" in content) symlinkSync(content.link, file);
      else writeFileSync(file, content.executable, { mode: 0o755 });
    }
    return this.path(folder);
  }

  /** Each call is a minute after the last, so revisions are the same on every run. */
  git(folder: string, ...args: string[]) {
    const date = `${1_700_000_000 + 60 * this.commits++} +0000`;
    const env = { ...this.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    return execFileSync("git", ["-C", this.path(folder), ...args], { env, stdio: "pipe" })
      .toString()
      .trim();
  }

  /** Makes the repository if need be, and gives the new revision. */
  commit(folder: string, files: Files) {
    this.write(folder, files);
    this.git(folder, "init", "--quiet");
    this.git(folder, "add", "--all");
    this.git(folder, "commit", "--quiet", "--allow-empty", "--message", "change");
    return this.git(folder, "rev-parse", "HEAD");
  }

  run(program: string, args: string[], env: Record<string, string | undefined> = {}, cwd = ".") {
    return new Promise<Run>((resolve) => {
      const options = { env: { ...this.env, ...env }, cwd: this.path(cwd), maxBuffer: 2 ** 26 };
      execFile(program, args, options, (error, stdout, stderr) =>
        resolve({ status: error ? Number(error.code) : 0, stdout, stderr }),
      );
    });
  }

  nixplore(args: string[], env = {}, cwd = ".") {
    return this.run(process.execPath, [bundlePath("nixplore.cjs"), ...args], env, cwd);
  }

  /** The value that `nixplore eval --json` prints. */
  async evaluate(args: string[], env = {}, cwd = ".") {
    return JSON.parse(succeeded(await this.nixplore(["eval", "--json", ...args], env, cwd)));
  }

  /** The last error of a run that must fail. */
  async failure(args: string[], env = {}, cwd = ".") {
    const { status, stderr } = await this.nixplore(["eval", ...args], env, cwd);
    if (status !== 1) throw new Error(`expected status 1, got ${status}: ${stderr}`);
    return stderr.slice([...stderr.matchAll(/^ *error:/gm)].at(-1)?.index).trim();
  }

  /** What makes the reference Nix, or nixplore, use this sandbox's store. */
  get nixEnv() {
    const NIX_CONFIG = [
      `store = ${this.path("store")}`,
      "experimental-features = nix-command flakes",
      "substituters =",
      "flake-registry =",
      // Builds in a store of its own are confined, and need a shell.
      "sandbox-paths = /bin /usr /lib? /lib64?",
    ].join("\n");
    return { NIX_CONFIG, PATH: `${nixBin}:${this.env.PATH}` };
  }

  async nix(args: string[], env = {}, cwd = ".") {
    return succeeded(await this.run(join(nixBin ?? "", "nix"), args, { ...this.nixEnv, ...env }, cwd));
  }

  async nixValue(args: string[], env = {}, cwd = ".") {
    const json = await this.nix(["eval", "--json", "--no-write-lock-file", "--no-eval-cache", ...args], env, cwd);
    // With a store in a folder, Nix 2.26 lets that folder show in paths.
    return JSON.parse(json.replaceAll(this.path("store"), ""));
  }

  async remove() {
    await this.server.close();
    makeWritable(this.root);
    rmSync(this.root, { recursive: true, force: true });
  }
}

function succeeded({ status, stdout, stderr }: Run) {
  if (status !== 0) throw new Error(`status ${status}: ${stderr}`);
  return stdout;
}

/** A store's folders are read-only. */
function makeWritable(folder: string | Buffer) {
  chmodSync(folder, 0o755);
  for (const entry of readdirSync(folder, { withFileTypes: true, encoding: "latin1" })) {
    if (entry.isDirectory())
      makeWritable(Buffer.concat([Buffer.from(folder), Buffer.from(`/${entry.name}`, "latin1")]));
  }
}
