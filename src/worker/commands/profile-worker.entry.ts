import { type ProfileRequest, printProfile } from "../../inspect/profile/command.ts";
import { serveCommand } from "./serve-command.ts";

serveCommand((scope, request: ProfileRequest, session) => {
  session.status.activity = "evaluating";
  return printProfile(scope, request, session.print);
});
