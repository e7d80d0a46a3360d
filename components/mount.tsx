import { PassThrough, Writable } from "node:stream";
import { type Instance, render } from "ink";
import type { State } from "../src/explorer/state/state.ts";
import type { Look } from "../src/explorer/terminal/theme.ts";
import { App } from "./App.tsx";

/**
 * Gives a function from a state to the lines of the screen.
 *
 * On a real terminal Ink would clear the whole screen for each frame of full height, and draw nothing when CI is set.
 * In debug mode it just writes each frame in full, at once, and here it writes into a variable.
 */
export function mount(): (state: State, look: Look) => string[] {
  let frame = "";
  let instance: Instance | undefined;
  const sink = new Writable({
    decodeStrings: false,
    write(text: string, _encoding, done) {
      frame = text;
      done();
    },
  }) as NodeJS.WriteStream;
  const stdin = new PassThrough() as unknown as NodeJS.ReadStream;
  const options = {
    stdout: sink,
    stdin,
    debug: true,
    patchConsole: false,
    exitOnCtrlC: false,
    isScreenReaderEnabled: false,
  };

  return (state, look) => {
    Object.assign(sink, state.size);
    const app = <App state={state} look={look} />;
    if (instance) instance.rerender(app);
    else instance = render(app, options);
    return frame.split("\n").slice(-state.size.rows);
  };
}
