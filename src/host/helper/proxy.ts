// Which proxy a URL goes through, by the rules of curl, with which Nix downloads.
import { BlockList, isIP } from "node:net";
import { hidePassword } from "../../../evaluator/fetchers/input.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import type { Environment } from "../settings/nix-conf.ts";

const DEFAULT_PORT = "1080";

function isInNetwork(address: string, pattern: string): boolean {
  const [network, bits] = pattern.replace(/^\[|\]/g, "").split("/");
  const version = isIP(address);
  const [family, width] = version === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const prefix = bits === undefined ? width : Number(bits);
  if (isIP(network) !== version || !Number.isInteger(prefix) || prefix < 0 || prefix > width) return false;
  const networks = new BlockList();
  networks.addSubnet(network, prefix, family);
  return networks.check(address, family);
}

/** A name covers the names below it, and an address may be a network. There are no ports, and no other wildcards. */
function isExempt(hostname: string, list: string): boolean {
  if (list === "*") return true;
  const host = hostname.replace(/^\[|\]$|\.$/g, "");
  const patterns = list.toLowerCase().match(/[^,\s]+/g) ?? [];
  if (isIP(host)) return patterns.some((pattern) => isInNetwork(host, pattern));
  return patterns.some((pattern) => `.${host}`.endsWith(`.${pattern.replace(/^\.|\.$/g, "")}`));
}

function parseProxy(text: string): URL {
  const address = text.includes("://") ? text : `http://${text}`;
  const proxy = URL.canParse(address) ? new URL(address) : undefined;
  if (proxy === undefined || !["http:", "https:", "socks5:", "socks5h:"].includes(proxy.protocol)) {
    throw new FetchError(`the proxy '${hidePassword(text)}' is no HTTP, HTTPS or SOCKS5 address`);
  }
  if (proxy.protocol !== "https:" && !/:\d+(\/|$)/.test(address.replace(/^.*@/, ""))) proxy.port = DEFAULT_PORT;
  return proxy;
}

export function proxyFor(url: URL, env: Environment): URL | undefined {
  // `HTTP_PROXY` in capitals does not count, since a web server sets it from a request's header.
  const own = url.protocol === "https:" ? env.https_proxy || env.HTTPS_PROXY : env.http_proxy;
  const proxy = own || env.all_proxy || env.ALL_PROXY;
  return proxy && !isExempt(url.hostname, env.no_proxy || env.NO_PROXY || "") ? parseProxy(proxy) : undefined;
}
