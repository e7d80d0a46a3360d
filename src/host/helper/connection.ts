// How a request reaches its server: the proxy, the certificates that are trusted, and the login.
import { Agent, buildConnector, type Dispatcher, ProxyAgent } from "undici";
import type { Headers } from "../../../evaluator/fetchers/forges.ts";
import { percentDecode } from "../../../evaluator/fetchers/url.ts";
import { FetchError } from "../../../evaluator/host/fetcher.ts";
import { readOptionalFile } from "../settings/nix-conf.ts";
import { netrcLogin } from "./netrc.ts";
import { proxyFor } from "./proxy.ts";
import { connectThroughSocks } from "./socks.ts";
import type { Work } from "./work.ts";

/** The two that Nix looks for, then those of Fedora, SUSE and macOS. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/nix/var/nix/profiles/default/etc/ssl/certs/ca-bundle.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

/** Undefined on a machine without a bundle, where Node's own serves. */
function trustedCertificates({ settings: { certificates }, env }: Work): string | undefined {
  let bundle: string | undefined;
  for (const file of certificates === undefined ? SYSTEM_BUNDLES : [certificates]) bundle ||= readOptionalFile(file);
  if (!bundle && certificates !== undefined) {
    throw new FetchError(`cannot read the certificates in '${certificates}' (ssl-cert-file, or its variable)`);
  }
  // Naming any certificates replaces all of Node's, so its extra ones are named again.
  return bundle ? `${bundle}\n${readOptionalFile(env.NODE_EXTRA_CA_CERTS ?? "") ?? ""}` : undefined;
}

export function dispatcherFor(url: URL, work: Work): Dispatcher {
  const proxy = proxyFor(url, work.env);
  const isSecure = url.protocol === "https:" || proxy?.protocol === "https:";
  const tls = { ca: isSecure ? trustedCertificates(work) : undefined, timeout: work.settings.connectSeconds * 1000 };
  if (proxy === undefined) return new Agent({ connect: tls });
  if (proxy.protocol.startsWith("socks")) {
    const connect: buildConnector.connector = (options, done) => {
      connectThroughSocks(proxy, url, tls.timeout).then(
        (httpSocket) => (isSecure ? buildConnector(tls)({ ...options, httpSocket }, done) : done(null, httpSocket)),
        (error) => done(error, null),
      );
    };
    return new Agent({ connect });
  }
  return new ProxyAgent({ uri: proxy.href, proxyTunnel: false, requestTls: tls, proxyTls: tls });
}

/** A password in the URL wins. A user in the URL picks among the entries of netrc. */
export function loginFor(url: URL, netrc: string): Headers {
  const named = url.username ? percentDecode(url.username) : undefined;
  const { user = "", password = "" } = url.password
    ? { user: named, password: percentDecode(url.password) }
    : (netrcLogin(readOptionalFile(netrc) ?? "", url.hostname.replace(/^\[|\]$/g, ""), named) ?? { user: named });
  return user || password ? { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` } : {};
}
