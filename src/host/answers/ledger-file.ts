// A ledger on disk: a checksum, and then the ledger as V8 serialises it. It is replaced whole, by renaming, so a reader
// sees one process's version or another's. The disk is only a help: whatever goes wrong with it is a miss.
import { hash } from "node:crypto";
import {
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { pruneFolder } from "../files/prune.ts";
import { emptyLedger, type Ledger } from "./ledger.ts";

export interface Bounds {
  readonly bytes: number;
  readonly files: number;
}

const BOUNDS: Bounds = { bytes: 128 << 20, files: 500 };
const CHECKSUM_BYTES = 20;

function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export class LedgerFile {
  private readonly path: string;
  private isPruned = false;

  constructor(
    folder: string,
    private readonly name: string,
    private readonly bounds = BOUNDS,
  ) {
    this.path = join(folder, name);
  }

  read(): Ledger {
    const data = quietly(() => this.readOwn());
    const body = data?.subarray(CHECKSUM_BYTES);
    if (body === undefined || !data?.subarray(0, CHECKSUM_BYTES).equals(this.checksum(body))) return emptyLedger();
    quietly(() => utimesSync(this.path, new Date(), new Date()));
    return quietly(() => deserialize(body)) ?? emptyLedger();
  }

  write(ledger: Ledger): void {
    const body = serialize(ledger);
    const fresh = `${this.path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
    quietly(() => {
      mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      try {
        writeFileSync(fresh, Buffer.concat([this.checksum(body), body]), { flag: "wx", mode: 0o600 });
        renameSync(fresh, this.path);
      } finally {
        rmSync(fresh, { force: true });
      }
      if (!this.isPruned) pruneFolder(dirname(this.path), this.bounds);
      this.isPruned = true;
    });
  }

  /** With the name in it, so that one ledger does not pass for another. */
  private checksum(body: Buffer): Buffer {
    return hash("sha1", this.name + hash("sha1", body), "buffer");
  }

  /** Under `sudo -E` the folder is another user's, whose word on a value root must not take. */
  private readOwn(): Buffer | undefined {
    const descriptor = openSync(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      const stats = fstatSync(descriptor);
      const isOwn = stats.isFile() && stats.uid === (process.geteuid?.() ?? stats.uid);
      return isOwn ? readFileSync(descriptor) : undefined;
    } finally {
      closeSync(descriptor);
    }
  }
}
