import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** The two routes that an agent calls, on loopback. Setting `fault` to a request handler puts that in their place. */
export async function stubService(first) {
  const held = new Set<() => void>();
  let answer = { revision: 1, lifetime: 3600, heartbeat: 0.2, ...first };
  const stub = {
    url: "",
    acks: [],
    requests: [],
    fault: undefined,
    hand(change) {
      answer = { ...answer, revision: answer.revision + 1, ...change };
      for (const reply of held) reply();
    },
    fail(fault) {
      stub.fault = fault;
      server.closeAllConnections();
    },
  };
  const server = createServer(async (request, response) => {
    stub.requests.push(request);
    if (stub.fault) return stub.fault(response, request);
    if (request.method === "POST") {
      await json(request).then((ack) => stub.acks.push(ack), String);
      return response.writeHead(204).end();
    }
    const reply = () => held.delete(reply) && response.end(JSON.stringify(answer));
    held.add(reply);
    if (!request.url.endsWith(`?after=${answer.revision}`)) reply();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  stub.url = `http://127.0.0.1:${server.address().port}`;
  onTestFinished(() => server.close().closeAllConnections());
  return stub;
}
