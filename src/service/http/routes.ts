// The routes under /api/v1.
import type { FastifyInstance, FastifyReply } from "fastify";
import { InputError } from "../../domain/errors.js";
import type { SiteAck, SiteLimits } from "../../domain/site-protocol.js";
import { quoted } from "../../domain/text/numerals.js";
import { approve, liveAlert, type Notice, readReport, remove } from "../alerts.js";
import { MOST } from "../bounds.js";
import type { Draft } from "../desired.js";
import { readAlertmanager } from "../detectors/alertmanager.js";
import { readFastNetMon } from "../detectors/fastnetmon.js";
import type { Watch } from "../detectors/watch.js";
import type { Controller } from "../loop/controller.js";
import { limitsOf } from "../loop/site-limits.js";
import { accepter } from "../offers.js";
import { Refusal, STATUS_OF } from "../refusal.js";
import { stateOf } from "../view.js";
import { ROUTES } from "./schemas.js";
import { type Caller, nameOf, tokenFor } from "./tokens.js";

const MOST_LOGGED = 10;

type ById = { Params: { id: string } };
type BySite = { Params: { node: string } };

export function addRoutes(api: FastifyInstance, controller: Controller, watch: Watch, token: string): void {
  const { store, settings } = controller;
  const accept = accepter(controller);

  async function accepted(reply: FastifyReply, edit: (draft: Draft) => void): Promise<FastifyReply> {
    return reply.code(202).send({ revision: await store.change(edit) });
  }

  /** A bad alert does not cost the others theirs. The request fails if all are bad, or if a retry could help. */
  async function noticed(reply: FastifyReply, notices: Notice[], by: string): Promise<FastifyReply> {
    const outcomes = await Promise.allSettled(
      notices.map(({ id, fields }) =>
        store.change((draft) => {
          if (fields) watch.raise(draft, id, readReport(fields, controller.network), by);
          else if (draft.alerts.has(id)) watch.end(draft, id, by);
        }),
      ),
    );
    const errors = outcomes.flatMap((each, at) => (each.status === "rejected" ? { ...notices[at], ...each } : []));
    const refused = errors.map(({ id, reason }) => ({ id, message: (reason as Error).message }));
    // A detector shows nobody our answer.
    for (const { id, message } of refused.slice(0, MOST_LOGGED))
      store.log(by, "refused", `${id.slice(0, MOST.nameLength)}: ${message}`);
    const passing = errors.find(({ reason }) => !isCallersFault(reason));
    if (passing || (errors.length > 0 && errors.length === notices.length)) throw (passing ?? errors[0]).reason;
    return reply.code(202).send({ revision: store.desired.revision, ...(refused.length > 0 && { refused }) });
  }

  function knownNode(node: string): string {
    if (controller.network.nodes.has(node)) return node;
    throw new Refusal("not-found", `No node has the id ${quoted(node)}. Use an id of the scenario.`);
  }

  api.put<ById>("/alerts/:id", ROUTES.raise, ({ params, body, caller }, reply) => {
    const report = readReport(body, controller.network);
    return accepted(reply, (draft) => watch.raise(draft, params.id, report, nameOf(caller)));
  });
  api.delete<ById & { Querystring: { force?: boolean } }>("/alerts/:id", ROUTES.end, (request, reply) => {
    const [{ id }, by] = [request.params, nameOf(request.caller)];
    if (!request.query.force) return accepted(reply, (draft) => watch.end(draft, id, by));
    if (request.caller.role !== "operator") throw new Refusal("forbidden", "Only the operator may force an end.");
    return accepted(reply, (draft) => remove(draft, liveAlert(draft, id, by).id, by));
  });
  api.post<ById>("/alerts/:id/approve", ROUTES.approve, ({ params }, reply) =>
    accepted(reply, (draft) => approve(draft, params.id)),
  );
  api.post("/hooks/alertmanager", ROUTES.alertmanager, ({ body, caller }, reply) =>
    noticed(reply, readAlertmanager(body), nameOf(caller)),
  );
  api.post("/hooks/fastnetmon", ROUTES.fastnetmon, ({ body, caller }, reply) =>
    noticed(reply, readFastNetMon(body, controller.network), nameOf(caller)),
  );
  api.post<ById>("/offers/:id/accept", ROUTES.accept, async ({ params }, reply) =>
    reply.code(202).send({ revision: await accept(params.id) }),
  );

  api.get<{ Querystring: { planned?: number; after?: number } }>("/state", ROUTES.state, async ({ query }, reply) => {
    const { planned = 0, after } = query;
    await controller.until(() => controller.planned.revision >= planned && controller.version !== after, goneOf(reply));
    return stateOf(controller);
  });
  api.get("/network", ROUTES.network, () => ({ ...controller.network.scenario, borders: controller.network.borders }));
  api.get("/log", ROUTES.log, () => ({ entries: store.recent }));
  api.post<{ Body: Caller }>("/tokens", ROUTES.token, ({ body, caller }) => {
    if (body.role === "site") knownNode(body.name);
    store.log(nameOf(caller), "token", `for ${nameOf(body)}`);
    return { token: tokenFor(body, token) };
  });

  api.get<BySite & { Querystring: { after?: number } }>(
    "/sites/:node/limits",
    ROUTES.limits,
    async (request, reply) => {
      const node = knownNode(request.params.node);
      const { lifetime, heartbeat } = settings;
      const isNews = (): boolean => controller.handoutAt(node).revision !== request.query.after;
      // Each answer renews the limits, so one must come well within their lifetime.
      await controller.until(isNews, goneOf(reply), Math.min(MOST.waitSeconds, lifetime / 3));
      const handout = controller.handoutAt(node);
      const filters = limitsOf(controller.planned.network, node, handout);
      return { revision: handout.revision, lifetime, heartbeat, filters } satisfies SiteLimits;
    },
  );
  api.post<BySite & { Body: SiteAck }>("/sites/:node/ack", ROUTES.ack, ({ params, body }, reply) => {
    controller.hear(knownNode(params.node), body);
    return reply.code(204).send();
  });
}

function isCallersFault(error: unknown): boolean {
  return error instanceof InputError || (error instanceof Refusal && STATUS_OF[error.code] < 500);
}

/** Aborts when the caller hangs up. */
function goneOf({ raw }: FastifyReply): AbortSignal {
  const gone = new AbortController();
  raw.once("close", () => raw.writableEnded || gone.abort());
  return gone.signal;
}
