import { mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { FileWatcher } from "../../../src/explorer/driver/watcher.ts";

let folder = "";
let reports = [];
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "watch-"));
  reports = [];
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
});
afterEach(() => {
  vi.useRealTimers();
  rmSync(folder, { recursive: true });
});

function write(name, text = "1") {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function watch(paths) {
  const watcher = new FileWatcher((changed) => reports.push(changed));
  watcher.add(paths);
  return watcher;
}

function reported() {
  vi.advanceTimersByTime(3000);
  return reports.splice(0);
}

test("saves in place and by renaming are each reported once, and other files are not", () => {
  const file = write("a.nix");
  const watcher = watch([file]);
  write("other.nix");
  expect(reported()).toEqual([]);
  write("a.nix", "22");
  expect(reported()).toEqual([[file]]);
  for (const text of ["3", "4"]) {
    renameSync(write("draft", text), file);
    expect(reported()).toEqual([[file]]);
  }
  watcher.close();
  write("a.nix", "555");
  expect(reported()).toEqual([]);
});

test("a new file, a removed one, a folder's entries and a link's target are seen together", () => {
  const paths = [join(folder, "new.nix"), write("old.nix"), join(folder, "sub"), join(folder, "link")];
  mkdirSync(paths[2]);
  utimesSync(paths[2], 1, 1);
  symlinkSync(write("real.nix"), paths[3]);
  watch(paths);
  for (const name of ["new.nix", "sub/x", "real.nix"]) write(name, "22");
  rmSync(paths[1]);
  expect(reported().map((changed) => changed.sort())).toEqual([paths.sort()]);
});

test("an old file among thousands is seen", () => {
  const files = Array.from({ length: 2000 }, (_, at) => write(`${at}.nix`));
  utimesSync(files[7], 1, 1);
  watch(files);
  write("7.nix", "22");
  expect(reported()).toEqual([[files[7]]]);
});
