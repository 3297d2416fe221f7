import { expect, onTestFinished, vi } from "vitest";
import { startAgent } from "../../agent/start.js";
import { serve } from "../../service/serve.js";
import { folderWith } from "../command.js";

const SCENARIO = {
  directed: false,
  nodes: [
    { id: "border", resources: { cpu: 8 } },
    { id: "shop", resources: {}, prefixes: ["203.0.113.0/24"] },
  ],
  links: [{ from: "border", to: "shop" }],
  filters: [{ id: "box", capacity: 100, cost: 1, uses: { cpu: 1 } }],
  attacks: [],
};

/** The service on loopback, for two filters of 100 Mbps at a border in front of a shop. */
export async function realService(options = {}) {
  const plan = { placements: [{ node: "border", filter: "box", count: 2 }] };
  const settings = { state: folderWith(), listen: "127.0.0.1:0", mode: "auto", heartbeat: 0.3, ...options };
  const { url, token, close } = await serve(SCENARIO, plan, settings);
  onTestFinished(close);
  async function api(method, path, body?) {
    const headers = { authorization: `Bearer ${token}`, ...(body && { "content-type": "application/json" }) };
    return (await fetch(`${url}/api/v1${path}`, { method, headers, body: JSON.stringify(body) })).json();
  }
  const site = await api("POST", "/tokens", { role: "site", name: "border" });

  /** Gives the function that stops it. */
  function addAgent(flags) {
    const controller = new AbortController();
    const common = { service: new URL(url), token: site.token, site: "border", name: "host", log() {} };
    const ended = startAgent({ ...common, ...flags, signal: controller.signal });
    const stop = () => {
      controller.abort();
      return ended;
    };
    onTestFinished(stop);
    return stop;
  }
  return {
    addAgent,
    raise: (alert) => api("PUT", "/alerts/flood", { source: "border", address: "203.0.113.9", rate: 150, ...alert }),
    end: () => api("DELETE", "/alerts/flood?force=true"),
    alertIs: (expected) =>
      vi.waitFor(async () => expect((await api("GET", "/state")).alerts).toMatchObject([expected]), 60_000),
  };
}
