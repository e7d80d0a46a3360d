import { printWhy, type WhyRequest } from "../../inspect/dependencies/command.ts";
import { serveCommand } from "./serve-command.ts";

serveCommand((scope, request: WhyRequest, session) => {
  session.status.activity = "evaluating";
  return printWhy(scope, request, session.print);
});
