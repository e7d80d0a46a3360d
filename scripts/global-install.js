// `npm install -g GIT_URL` runs a second `npm install` in its temporary clone, and passes `-g` down by mistake. That one
// installs no dependencies, and links the clone into the global folder, where the link dangles once the clone is gone.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { npm_config_global: isGlobal, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: cloning } = process.env;

/** The second install needs nothing from us: the first prepares the package again when it packs it. */
export const isStrayInstall = () => isGlobal === "true" && cloning !== undefined;

/** Puts back the empty folder that the first install is about to unpack into. */
export function removeStrayLink(root) {
  if (isGlobal !== "true" || prefix === undefined || !root.includes("git-clone")) return;
  const installed = join(prefix, "lib/node_modules/nixplore");
  if (!lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (realpathSync(installed) !== realpathSync(root)) return;
  unlinkSync(installed);
  mkdirSync(installed);
}
