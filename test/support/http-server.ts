// A web server on loopback. It is also a proxy that leads only to itself, so it can stand in for an HTTPS host.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import { join } from "node:path";

export type Route = string | Buffer | ((response: ServerResponse, request: IncomingMessage) => void);

export class TestServer {
  /** By path and query, with the host in front for a request that came through the proxy. */
  readonly routes = new Map<string, Route>();
  readonly requests: { address: string; headers: IncomingHttpHeaders }[] = [];
  private readonly server = createServer((request, response) => this.answer(request.url ?? "", request, response));
  private readonly sockets = new Set<Socket>();

  static async start() {
    const started = new TestServer();
    started.server.on("connection", (socket) => started.sockets.add(socket));
    await new Promise<void>((resolve) => started.server.listen(0, "127.0.0.1", resolve));
    return started;
  }

  get origin() {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Gives the URL. */
  serve(path: string, route: Route) {
    this.routes.set(path, route);
    return this.origin + path;
  }

  asked(address: string) {
    return this.requests.filter((request) => request.address === address);
  }

  /** Answers for these names over TLS, and gives the environment that sends a client here. */
  impersonate(hosts: string[], folder: string) {
    const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
    const names = `subjectAltName=${hosts.map((host) => `DNS:${host}`).join(",")}`;
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test".split(
      " ",
    );
    execFileSync("openssl", [...request, "-addext", names, "-keyout", key, "-out", cert], { stdio: "pipe" });
    const secure = createSecureServer({ key: readFileSync(key), cert: readFileSync(cert) }, (request, response) =>
      this.answer(`https://${request.headers.host}${request.url}`, request, response),
    );
    this.server.on("connect", (_, socket) => {
      socket.on("error", () => {}).write("HTTP/1.1 200 OK\r\n\r\n");
      secure.emit("connection", socket);
    });
    return { https_proxy: this.origin, NIX_SSL_CERT_FILE: cert };
  }

  async close() {
    for (const socket of this.sockets) socket.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private answer(address: string, request: IncomingMessage, response: ServerResponse) {
    this.requests.push({ address, headers: request.headers });
    const route = this.routes.get(address);
    if (typeof route === "function") route(response, request);
    else if (route === undefined) response.writeHead(404).end("not found");
    else response.end(route);
  }
}

/** A port on which nothing listens. */
export async function closedPort() {
  const server = await TestServer.start();
  const { port } = new URL(server.origin);
  await server.close();
  return port;
}
