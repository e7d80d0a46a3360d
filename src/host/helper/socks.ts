// Opens a connection through a SOCKS5 proxy (RFC 1928, with the login of RFC 1929). The HTTP library's own client is
// experimental, and keeps a copy of all that passes through it.
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { connect, isIPv4, type Socket } from "node:net";
import { percentDecode } from "../../../evaluator/fetchers/url.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";

const VERSION = 5;
const CONNECT = 1;
// biome-ignore format: a table
const enum Login { None = 0, Password = 2 }
// biome-ignore format: a table
const enum Address { V4 = 1, Name = 3, V6 = 4 }

const withLength = (text: string): number[] => [Buffer.byteLength(text), ...Buffer.from(text)];
const unbracketed = (host: string): string => host.replace(/^\[|\]$/g, "");

async function take(socket: Socket, size: number): Promise<Buffer> {
  for (;;) {
    const bytes: Buffer | null = socket.read(size);
    if (bytes?.length === size) return bytes;
    if (bytes !== null || !socket.readable) throw new FetchError("the SOCKS proxy hung up");
    await new Promise((resolve, reject) => {
      socket.once("readable", resolve).once("close", resolve).once("error", reject);
    });
  }
}

async function logIn(socket: Socket, { username, password }: URL): Promise<void> {
  const offered = username ? [Login.None, Login.Password] : [Login.None];
  socket.write(Buffer.from([VERSION, offered.length, ...offered]));
  const [version, method] = await take(socket, 2);
  if (version !== VERSION) throw new FetchError("the proxy does not speak SOCKS5");
  if (method === Login.None) return;
  if (!offered.includes(method)) throw new FetchError("the SOCKS proxy wants a login");
  socket.write(Buffer.from([1, ...[username, password].map(percentDecode).flatMap(withLength)]));
  if ((await take(socket, 2))[1] !== 0) throw new FetchError("the SOCKS proxy refused the login");
}

/** With `socks5h:` the proxy resolves the name, and with `socks5:` we do. */
async function addressOf(host: string, proxy: URL): Promise<number[]> {
  const address = proxy.protocol === "socks5h:" ? host : (await lookup(host, { verbatim: false })).address;
  return isIPv4(address) ? [Address.V4, ...address.split(".").map(Number)] : [Address.Name, ...withLength(address)];
}

/** `timeoutMs` is for the proxy's part, and 0 for no limit. */
export async function connectThroughSocks(proxy: URL, url: URL, timeoutMs: number): Promise<Socket> {
  const port = Number(url.port) || (url.protocol === "https:" ? 443 : 80);
  const address = await addressOf(unbracketed(url.hostname), proxy);
  const socket = connect(Number(proxy.port), unbracketed(proxy.hostname));
  socket.setTimeout(timeoutMs, () => socket.destroy(Object.assign(new Error("timed out"), { code: "SOCKS_TIMEOUT" })));
  try {
    await once(socket, "connect");
    await logIn(socket, proxy);
    socket.write(Buffer.from([VERSION, CONNECT, 0, ...address, port >> 8, port & 255]));
    const [, status, , kind, first] = await take(socket, 5);
    if (status !== 0) throw new FetchError(`the SOCKS proxy could not connect (its error ${status})`);
    // The rest of the proxy's own address, and its port.
    await take(socket, (kind === Address.V4 ? 3 : kind === Address.V6 ? 15 : first) + 2);
    return socket.setTimeout(0).removeAllListeners("readable");
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
