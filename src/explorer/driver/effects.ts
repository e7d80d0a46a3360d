// Carries out what the reducer asks of the world.

import { fileStamp } from "../../runtime/stamp.ts";
import type { Event } from "../actions/reduce.ts";
import type { Places } from "../places/places.ts";
import type { Effect, Message, SavedPlaces } from "../state/state.ts";
import { copyToClipboard } from "../terminal/clipboard.ts";
import { runEditor } from "../terminal/editor.ts";
import type { Terminal } from "../terminal/terminal.ts";
import { copyMessage } from "./copied.ts";
import type { WorkerClient } from "./worker-client.ts";

export interface World {
  readonly terminal: Terminal;
  readonly worker: WorkerClient;
  readonly places: Places;
  readonly isWatching: boolean;
  /** The command that the settings name. */
  readonly clipboard?: string;
  post(event: Event): void;
}

export function readPlaces(places: Places): SavedPlaces {
  const [filter, search, expression, argument] = ["filter", "search", "expression", "argument"].map((name) =>
    places.history(name),
  );
  return { bookmarks: places.bookmarks(), history: { filter, search, expression, argument } };
}

export function warn({ post }: World, text: string | undefined, tone: Message["tone"] = "warning"): void {
  if (text !== undefined) post({ kind: "message", message: { text, tone } });
}

async function edit(world: World, file: string, line: number): Promise<void> {
  const before = fileStamp(file);
  warn(world, await world.terminal.lend((stdio) => runEditor(file, line, stdio)), "error");
  // A second reload, after the watcher's, would wipe the marks of what changed.
  if (fileStamp(file) !== before && !world.isWatching) world.post({ kind: "filesChanged" });
}

export async function perform(effect: Effect, world: World): Promise<void> {
  const { terminal, worker, places } = world;
  switch (effect.kind) {
    case "copy": {
      const delivery = await copyToClipboard(effect.text, (sequence) => terminal.write(sequence), world.clipboard);
      return world.post({ kind: "message", message: copyMessage(effect, delivery, world.clipboard) });
    }
    case "edit":
      return edit(world, effect.file, effect.line);
    case "abort":
      return worker.abort();
    case "suspend":
      return terminal.suspend();
    case "redraw":
      return terminal.redraw();
    case "remember":
      places.remember(effect.prompt, effect.text);
      break;
    case "bookmark":
      // Another explorer may have made the same change already.
      if (places.toggleBookmark(effect.selector) !== effect.isSet) places.toggleBookmark(effect.selector);
      break;
    case "readPlaces":
      world.post({ kind: "places", places: readPlaces(places) });
      break;
  }
  warn(world, places.takeProblem());
}
