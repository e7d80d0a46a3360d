import { type MineRequest, printMine } from "../../inspect/settings/command.ts";
import { writeError } from "../../runtime/output.ts";
import { serveCommand } from "./serve-command.ts";

serveCommand((scope, request: MineRequest, { status, print }) => {
  status.activity = "reading your modules";
  const warn = (text: string): void => {
    status.clear();
    writeError(`${text}\n`);
  };
  return printMine(scope, request, { print, warn }) ? 0 : 1;
});
