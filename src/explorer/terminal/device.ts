// Finds the terminal behind the standard streams, so that `x=$(nixplore)` can draw while its output is captured.
import { closeSync, openSync } from "node:fs";
import { isatty, ReadStream, WriteStream } from "node:tty";

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export interface Device {
  readonly output: WriteStream;
  /** For a child process that takes over the terminal. */
  readonly stdio: readonly [input: number, output: number, error: number];
  size(): Size;
  /** Reads raw keys until the returned function is called, which leaves the input to other processes. */
  read(onData: (chunk: string) => void, onEnd: () => void): () => void;
}

const openTty = (flags: "r" | "w"): number => openSync("/dev/tty", flags);

/** Node keeps only the size of its own standard streams current, so ask a fresh stream. */
function probeSize(): Size {
  const descriptor = openTty("w");
  const probe = new WriteStream(descriptor);
  const { columns, rows } = probe;
  probe.destroy();
  closeSync(descriptor);
  return { columns, rows };
}

function connect(): Device {
  const standard = isatty(1) ? process.stdout : isatty(2) ? process.stderr : undefined;
  const outputDescriptor = standard?.fd ?? openTty("w");
  const inputDescriptor = isatty(0) ? 0 : openTty("r");
  const output = standard ?? new WriteStream(outputDescriptor);
  return {
    output,
    stdio: [inputDescriptor, outputDescriptor, outputDescriptor],
    size() {
      const { columns, rows } = standard ?? probeSize();
      return { columns: columns || 80, rows: rows || 24 };
    },
    read(onData, onEnd) {
      const input = inputDescriptor === 0 ? process.stdin : new ReadStream(openTty("r"));
      input.setEncoding("utf8").on("error", onEnd).on("end", onEnd);
      input.setRawMode(true).on("data", onData).resume();
      return () => {
        input.off("data", onData).off("end", onEnd).setRawMode(false).off("error", onEnd);
        if (input === process.stdin) input.pause();
        else input.destroy();
      };
    },
  };
}

/** Undefined when this process has no terminal to talk to. */
export function findDevice(): Device | undefined {
  if (![0, 1, 2].some(isatty)) return undefined;
  try {
    return connect();
  } catch {
    return undefined;
  }
}
