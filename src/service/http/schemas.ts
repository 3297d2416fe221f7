// Each route's part of the OpenAPI document, and who may call it.
import type { RouteShorthandOptions } from "fastify";
import { MOST } from "../bounds.js";
import { STATUS_OF } from "../refusal.js";
import { ALERT_STATUSES } from "../view.js";

type Schema = Record<string, unknown>;

const text = { type: "string" };
const name = { type: "string", minLength: 1, maxLength: MOST.nameLength };
const flag = { type: "boolean" };
const whole = { type: "integer", minimum: 0 };
const amount = { type: "number", minimum: 0, maximum: 1e18 };
const time = { type: "string", format: "date-time" };
const listOf = (items: Schema): Schema => ({ type: "array", items });
const texts = listOf(text);
const about = (schema: Schema, description: string): Schema => ({ ...schema, description });
const choice = (values: readonly string[]): Schema => ({ type: "string", enum: values });
const either = (...anyOf: Schema[]): Schema => ({ anyOf });

function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const keys = Object.keys(required);
  return { type: "object", ...(keys.length > 0 && { required: keys }), properties: { ...required, ...optional } };
}

const placements = listOf(object({ node: text, filter: text, count: whole }));
const revision = about(object({ revision: whole }), "The change is on disk. `/state?planned=` waits for its plan.");
const noticed = about(
  object({ revision: whole }, { refused: listOf(object({ id: text, message: text })) }),
  "The alerts that are not `refused` are on disk.",
);
const error = about(
  object({
    error: object(
      { code: choice(Object.keys(STATUS_OF)), message: text },
      { faults: listOf(object({ code: text, message: text }, { path: listOf(either(text, whole)) })) },
    ),
  }),
  "The message names the cause and the remedy.",
);

const report = object(
  { rate: about(either(amount, text), "Mbps, or text such as `35 Gbps`.") },
  {
    target: about(text, "The attacked node. It is needed unless `address` is given."),
    address: about(either(text, texts), "The attacked addresses or prefixes, all of one node."),
    source: about(text, "The node where the attack enters. The default is any border."),
    sources: about(either(text, texts), "A class or a list of nodes, in place of `source`."),
    packets: about(either(amount, text), "Packets a second."),
    packetSize: about(either(amount, text), "In bytes, in place of `packets`."),
    vector: about(text, "The kind of attack, such as `ntp`."),
    ttl: about(amount, "Seconds for which the alert lives unless it is raised again."),
  },
);

const traffic = { packets: amount, packetSize: amount, vector: text, sources: texts };
const alert = object(
  {
    id: text,
    target: text,
    rate: amount,
    status: choice(ALERT_STATUSES),
    by: text,
    approved: flag,
    raisedAt: time,
    endsAt: time,
  },
  {
    ...traffic,
    addresses: texts,
    ttl: amount,
    ending: flag,
    measured: object({ rate: amount }, { sources: texts }),
    detail: about(text, "Why it is not protected."),
    leak: about(amount, "The most of it that gets through the planned limits."),
  },
);

const site = object(
  {
    node: text,
    status: choice(["up", "lost", "unconfirmed"]),
    current: about(flag, "Whether its agents enforce its newest limits."),
    filters: listOf(object({ filter: text, count: whole, working: whole })),
    limitMbps: amount,
    traffic: listOf(
      object({ target: text, droppedMbps: amount, droppedPps: amount, passedMbps: amount }, { vector: text }),
    ),
  },
  { error: text },
);

const state = object(
  {
    mode: text,
    version: about(whole, "Changes with everything here but the counters."),
    revision: whole,
    planned: about(whole, "The revision that `plan` covers."),
    alerts: listOf(alert),
    attacks: listOf(object({ id: text, target: text, rate: amount }, { ...traffic, source: text })),
    plan: about(object({ leak: amount, placements }), "A plan for `attacks`, as `scrubplan plan` writes one."),
    proposal: about({ type: "object", nullable: true }, "A plan with `added` filters, or the `reason` for none."),
    offers: listOf(
      object(
        { id: text, action: choice(["start", "stop", "blackhole", "release"]) },
        { filters: placements, prefixes: texts },
      ),
    ),
    added: placements,
    blackholes: texts,
    sites: listOf(site),
    warnings: texts,
  },
  { simulated: flag },
);

const limit = object(
  { target: text, prefixes: texts, siteMbps: amount, replicaMbps: amount },
  { vector: text, exceptVectors: texts, typeMbps: amount, replicaPps: amount },
);
const limits = object({
  revision: whole,
  lifetime: about(amount, "Seconds for which the limits hold if the service is not heard again."),
  heartbeat: about(amount, "Seconds between acknowledgements."),
  filters: listOf(object({ filter: text, count: whole, limits: listOf(limit) })),
});

const counters = { seconds: amount, droppedBytes: amount, droppedPackets: amount, passedBytes: amount };
const ack = object(
  {},
  {
    agent: about(name, "Tells a site's agents apart."),
    filter: about(text, "Set by an agent that stands for one filter of this type."),
    revision: about(whole, "The revision that is in force."),
    error: about(text, "Why the newest revision could not be applied."),
    skipped: listOf(object({ target: text, reason: text }, { vector: text })),
    traffic: listOf(object({ target: text, ...counters }, { vector: text })),
  },
);

function route(
  summary: string,
  response: Record<number, Schema>,
  request: { body?: Schema; querystring?: Schema } = {},
  more: RouteShorthandOptions = {},
): RouteShorthandOptions {
  const schema = { summary, ...request, security: [{ token: [] }], response: { ...response, default: error } };
  return { schema, ...more };
}

const forSites: RouteShorthandOptions = { config: { role: "site" } };
/** Alerts are read by the code that reads a scenario's attacks, whose messages say more than a schema's. */
const forAlerts: RouteShorthandOptions = { config: { role: "detector" }, validatorCompiler: () => () => true };
const forHooks: RouteShorthandOptions = { ...forAlerts, config: { role: "detector", basic: true } };
const query = (parameters: Record<string, Schema>): { querystring: Schema } => ({
  querystring: object({}, parameters),
});

export const ROUTES = {
  raise: route("Raise, renew or update an alert", { 202: revision }, { body: report }, forAlerts),
  end: route(
    "End an alert, after its hold-down",
    { 202: revision },
    query({ force: about(flag, "Ends it at once, even while sites drop its traffic. For the operator alone.") }),
    { config: { role: "detector" } },
  ),
  approve: route("Approve an alert", { 202: revision }),
  alertmanager: route("Alertmanager's web hook", { 202: noticed }, { body: object({}) }, forHooks),
  fastnetmon: route("FastNetMon Advanced's web hook", { 202: noticed }, { body: object({}) }, forHooks),
  accept: route("Accept an offer, and run the launch command", { 202: revision }),
  state: route(
    "The alerts, the plan and the sites",
    { 200: about(state, "The state. Rates are in Mbps.") },
    query({
      planned: about(whole, "Waits until the plan covers this revision."),
      after: about(whole, "Waits while `version` is this."),
    }),
  ),
  network: route("The nodes, links, filter types and borders", { 200: about(object({ borders: texts }), "As read.") }),
  log: route("Who did what since the start", {
    200: about(object({ entries: listOf(object({ time, by: text, event: text, message: text })) }), "The latest 200."),
  }),
  token: route(
    "Make a token for a site or a detector",
    { 200: about(object({ token: text }), "It holds until the operator's token changes.") },
    { body: object({ role: choice(["site", "detector"]), name }) },
  ),
  limits: route(
    "A site's limits",
    { 200: about(limits, "The limits. Rates are in Mbps.") },
    query({ after: about(whole, "Waits while `revision` is this.") }),
    forSites,
  ),
  ack: route(
    "Acknowledge limits, and report traffic",
    { 204: { type: "null", description: "Heard." } },
    { body: ack },
    forSites,
  ),
};
