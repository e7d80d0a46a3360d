// Sets the worker evaluating first, and only then loads React and Ink, so that the two cores share the start.
import type * as Screen from "../../components/screen.entry.tsx";
import { WorkerClient } from "../../src/explorer/driver/worker-client.ts";
import { findDevice } from "../../src/explorer/terminal/device.ts";
import { Terminal } from "../../src/explorer/terminal/terminal.ts";
import { themeFor } from "../../src/explorer/terminal/theme.ts";
import { bundlePath } from "../../src/runtime/bundles.ts";
import { loadBundle } from "../../src/runtime/load-bundle.ts";
import { writeError, writeOutput } from "../../src/runtime/output.ts";
import { ROOT } from "../../src/shared/selectors/selector.ts";
import type { Invocation } from "../command-line/invocation.ts";

const NO_TERMINAL =
  "exploring needs a terminal, and none is attached. Run it in one (with ssh -t or docker run -it), " +
  "or use 'nixplore eval' or 'nixplore search' to print values";

export async function run({ spec, attr, selector, theme, watch, mouse, showTrace }: Invocation): Promise<number> {
  const device = findDevice();
  if (!device) throw new Error(NO_TERMINAL);
  if (process.env.TERM === "dumb")
    throw new Error("this terminal (TERM=dumb) cannot move its cursor; 'nixplore eval' prints values");

  const worker = new WorkerClient({ spec, showTrace, reportReads: watch });
  worker.want(0, [{ question: { kind: "children", selector: ROOT }, access: "download", urgent: true }]);

  const terminal = new Terminal(device);
  terminal.open();
  if (!themeFor(theme ?? "auto", process.env)) terminal.askBackground();
  process.on("uncaughtException", (error) => {
    terminal.leave();
    writeError(`error: internal error: ${error.message}\n`);
    process.exit(1);
  });
  try {
    const screen = loadBundle(bundlePath("screen.cjs")) as typeof Screen;
    const exit = await screen.explore({
      spec,
      terminal,
      worker,
      attr,
      flags: { selector, theme, mouse },
      watch,
    });
    await terminal.close();
    writeOutput(exit.stdout ?? "");
    writeError(exit.stderr ?? "");
    await worker.stop();
    return exit.status;
  } finally {
    terminal.leave();
  }
}
