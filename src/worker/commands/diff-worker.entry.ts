import { type DiffRequest, printDiff } from "../../inspect/diff/command.ts";
import { serveCommand } from "./serve-command.ts";

serveCommand((scope, request: DiffRequest, session) => {
  session.status.activity = "comparing";
  return printDiff(scope, request, session.print);
});
