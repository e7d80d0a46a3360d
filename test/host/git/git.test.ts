import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { afterEach, beforeEach, expect, test } from "vitest";
import { Sandbox } from "../../support/sandbox.ts";

let box: Sandbox;

beforeEach(async () => {
  box = await Sandbox.create();
});
afterEach(() => box.remove());

/** Serves a repository by git's smart protocol, and gives its URL. */
function publish(name: string) {
  const service = (options: string[], type: string) => (response, request) => {
    const env = { ...box.env, GIT_PROTOCOL: request.headers["git-protocol"] };
    const child = spawn("git", ["upload-pack", "--stateless-rpc", ...options, box.path(name)], { env });
    request.pipe(child.stdin.on("error", () => {}));
    child.stdout.pipe(response.writeHead(200, { "content-type": `application/x-git-upload-pack-${type}` }));
  };
  box.server.serve(`/${name}/info/refs?service=git-upload-pack`, service(["--advertise-refs"], "advertisement"));
  box.server.serve(`/${name}/git-upload-pack`, service([], "result"));
  return `${box.server.origin}/${name}`;
}

const facts = (argument: string) => [
  "-E",
  `let t = fetchGit ${argument}; in [ t.rev t.revCount (builtins.readFile "\${t}/a") ]`,
];

test("a remote's head, branch, annotated tag and old revision", async () => {
  const first = box.commit("repo", { a: "1" });
  box.git("repo", "tag", "--annotate", "--message", "one", "v1");
  box.git("repo", "branch", "old");
  const second = box.commit("repo", { a: "2" });
  const url = publish("repo");
  expect(await box.evaluate(facts(`{ url = "${url}"; rev = "${first}"; shallow = true; }`))).toEqual([first, 0, "1"]);
  expect(await box.evaluate(facts(`"${url}"`))).toEqual([second, 2, "2"]);
  for (const ref of ["old", "refs/tags/v1"]) {
    expect(await box.evaluate(facts(`{ url = "${url}"; ref = "${ref}"; }`))).toEqual([first, 1, "1"]);
  }
  expect(await box.failure(facts(`{ url = "${url}"; ref = "none"; }`))).toContain("it has no ref 'none'");
  expect(await box.failure(facts(`{ url = "${url}"; rev = "${"1".repeat(40)}"; }`))).toContain(
    "it has no revision '111",
  );

  const asked = box.server.requests.length;
  expect(await box.evaluate([...facts(`{ url = "${url}"; rev = "${second}"; }`), "--offline"])).toEqual([
    second,
    2,
    "2",
  ]);
  expect(box.server.requests).toHaveLength(asked);
  const third = box.commit("repo", { a: "3" });
  expect(await box.evaluate(facts(`"${url}"`), { NIX_CONFIG: "tarball-ttl = 0" })).toEqual([third, 3, "3"]);
});

test("a submodule with a relative URL is fetched from the same server", async () => {
  box.commit("inner", { a: "inner" });
  box.commit("outer", {});
  box.git("outer", "submodule", "add", "../inner", "sub");
  box.commit("outer", {});
  publish("inner");
  const tree = `fetchGit { url = "${publish("outer")}"; submodules = true; }`;
  expect(await box.evaluate(["-E", `builtins.readFile "\${${tree}}/sub/a"`])).toBe("inner");
  expect(box.server.asked("/inner/git-upload-pack")).not.toEqual([]);

  box.git(".", "clone", "outer", "clone");
  const unready = `fetchGit { url = ${box.path("clone")}; submodules = true; }`;
  expect(await box.failure(["-E", unready])).toContain("clone/sub' is not checked out");
});

test("neither a URL nor a ref is read as an option", async () => {
  box.commit("repo", { a: "1" });
  const option = `--upload-pack=touch ${box.path("ran")}`;
  expect(await box.failure(facts(`"${option}"`))).toContain("doesn't have a scheme");
  expect(await box.failure(facts(`"ssh://-oProxyCommand=false/a"`))).toContain("may not start with '-'");
  expect(await box.failure(facts(`{ url = "${box.path("repo")}"; ref = "${option}"; }`))).toContain(
    "invalid Git branch/tag name",
  );
  expect(existsSync(box.path("ran"))).toBe(false);
});

test("reading a work tree runs nothing that its configuration names", async () => {
  box.commit("repo", { a: "1", ".gitattributes": "a filter=x=y" });
  for (const key of ["core.fsmonitor", "filter.x=y.clean"]) box.git("repo", "config", key, `touch ${box.path("ran")}`);
  box.git("repo", "config", "filter.x=y.required", "true");
  box.write("repo", { a: "2" });
  expect(await box.evaluate(facts(box.path("repo")))).toEqual(["0".repeat(40), 0, "2"]);
  expect(existsSync(box.path("ran"))).toBe(false);
});

test("a missing repository and a missing git are named", async () => {
  box.commit("repo", { a: "1" });
  expect(await box.failure(facts(`"${box.server.origin}/none"`))).toMatch(
    /cannot fetch Git repository '.*\/none'.*not found/s,
  );
  expect(await box.failure(facts(box.path("none")))).toContain("does not exist");
  expect(await box.failure(facts(box.path("repo")), { PATH: box.root })).toContain("'git' is needed");
});

test("no setting of the user's breaks a fetch, and a repository may have SHA-256 names", async () => {
  const old = box.commit("old", { a: "1", ".gitattributes": "b export-ignore" });
  box.git(".", "init", "--quiet", "--object-format=sha256", "new");
  const young = box.commit("new", { a: "2" });
  const settings = [
    "[safe]\nbareRepository = explicit",
    "[init]\ndefaultObjectFormat = sha256\ndefaultRefFormat = reftable\ndefaultBranch = no..name",
    "[fetch]\nprune = true\npruneTags = true\nfsckObjects = true",
    "[core]\nsplitIndex = true\nautocrlf = true\nsparseCheckout = true\nabbrev = 5",
    "[color]\nui = always",
  ];
  const env = {
    GIT_CONFIG_GLOBAL: `${box.write(".", { unusual: settings.join("\n") })}/unusual`,
    GIT_DEFAULT_HASH: "sha256",
  };
  expect(await box.evaluate(facts(`"${publish("old")}"`), env)).toEqual([old, 1, "1"]);
  expect(await box.evaluate(facts(`"${publish("new")}"`), env)).toEqual([young, 1, "2"]);
});
