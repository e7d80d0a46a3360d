/** The first script of every worker. It runs the bundle named in `argv`. */
import { loadBundle } from "./load-bundle.ts";

loadBundle(process.argv.pop() as string);
