import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { InputError } from "../domain/errors.js";

export interface Address {
  /** Absent means this machine: all of its addresses to listen on, and loopback to call. */
  host?: string;
  port: number;
}

/** Serves `/healthz` and `/readyz`. They need no token, so they tell nothing but yes or no. */
export async function serveProbes(address: Address, isReady: () => boolean): Promise<Server> {
  const server = createServer(({ url }, response) => {
    const status = url === "/healthz" || (url === "/readyz" && isReady()) ? 200 : url === "/readyz" ? 503 : 404;
    response.writeHead(status, { connection: "close" }).end();
  });
  server.maxConnections = 100;
  server.timeout = 5000;
  await once(server.listen(address), "listening").catch(({ message }) => {
    throw new InputError(`Cannot serve the probes: ${message}. Give --probes another address.`);
  });
  return server;
}
