// The thread that `nixplore diff` runs in.
import { toBuffer } from "../../../evaluator/base/bytes.ts";
import { force } from "../../../evaluator/values/thunk.ts";
import { type ChangeRequest, printChanges, type Surroundings } from "../../inspect/changes/command.ts";
import { localLink, SideFailure } from "../../inspect/changes/link.ts";
import { planOf, type SidePlan } from "../../inspect/changes/plan.ts";
import { Side } from "../../inspect/changes/side/side.ts";
import { printDiff, sideSelector } from "../../inspect/diff/command.ts";
import { both } from "../../inspect/diff/pair.ts";
import { writeError } from "../../runtime/output.ts";
import type { Alteration } from "../../shared/protocol/changes.ts";
import { TROUBLE } from "../../shared/protocol/command.ts";
import { Scope } from "../../target/scope.ts";
import { type Session, serveCommand } from "./serve-command.ts";
import { type Channel, threadLink } from "./side-channel.ts";

export interface Request extends ChangeRequest {
  /** To the thread of the left side, if there is one. */
  readonly channel?: Channel;
}

/** LEFT and RIGHT, in one evaluation. */
function twoValues(scope: Scope, { sides, attr, showTrace }: Request): Surroundings["open"] {
  force(scope.opened.root);
  return (steps) => ({
    ev: scope.evaluator,
    links: both(sides, (text) => {
      const order = { selector: sideSelector(scope, text, attr), steps: steps.slice(attr.length), trials: [] };
      return localLink(new Side(scope, order), text, showTrace);
    }),
  });
}

function beforeAndAfter(
  { spec, channel, showTrace }: Request,
  alteration: Alteration,
  session: Session,
): Surroundings["open"] {
  const [left, right] = planOf(spec, alteration);
  return (steps) => {
    session.close();
    const local = (scope: Scope, { name, trials }: SidePlan) =>
      localLink(new Side(scope, { steps, trials }), name, showTrace);
    const apart = channel && threadLink(channel, { kind: "open", plan: left, steps, showTrace }, session);
    const scope = new Scope(session.open(right.spec));
    const first = apart ?? local(left.spec === right.spec ? scope : new Scope(session.open(left.spec)), left);
    return { ev: scope.evaluator, links: [first, local(scope, right)] };
  };
}

serveCommand((scope, request: Request, session) => {
  const { alteration, packages } = request;
  const { status, print } = session;
  status.activity = "comparing";
  if (!alteration && !packages) return printDiff(scope, request, print);
  session.dropRepeats();
  const open = alteration ? beforeAndAfter(request, alteration, session) : twoValues(scope, request);
  try {
    return printChanges(request, { open, print, announce: (activity) => (status.activity = activity) });
  } catch (error) {
    if (!(error instanceof SideFailure)) throw error;
    status.clear();
    writeError(toBuffer(`${error.report}\n`));
    return TROUBLE;
  }
});
