// The HTTP server, apart from the API's routes: who may call, how bodies are read, and how errors are told.
import { createRequire } from "node:module";
import swagger from "@fastify/swagger";
import { type FastifyError, type FastifyInstance, type FastifyReply, type FastifyRequest, fastify } from "fastify";
import { InputError } from "../../domain/errors.js";
import { MOST } from "../bounds.js";
import type { Watch } from "../detectors/watch.js";
import type { Controller } from "../loop/controller.js";
import { Refusal, STATUS_OF } from "../refusal.js";
import { metricsOf } from "./metrics.js";
import { addRoutes } from "./routes.js";
import { type Caller, callerWith, type Role } from "./tokens.js";

declare module "fastify" {
  interface FastifyRequest {
    caller: Caller;
  }
  interface FastifyContextConfig {
    /** Who may call besides the operator. */
    role?: Role;
    /** Whether the token may come as a Basic password, for a program that can be given only a URL. */
    basic?: boolean;
  }
}

export async function createServer(controller: Controller, watch: Watch, token: string): Promise<FastifyInstance> {
  const { settings, store } = controller;
  // By Node's defaults a stalled request could last a minute longer than its timeout.
  const patience = { headersTimeout: 1000 * MOST.requestSeconds, connectionsCheckingInterval: 1000 };
  const app = fastify({
    ...(settings.tls ? { https: { ...settings.tls, ...patience } } : { http: patience }),
    bodyLimit: MOST.bodyBytes,
    requestTimeout: 1000 * MOST.requestSeconds,
    connectionTimeout: 1000 * (MOST.launchSeconds + MOST.requestSeconds),
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 16_384 },
    frameworkErrors: (error, _, reply) => refuse(reply, new Refusal("bad-input", `${error.message}. Check the path.`)),
  }) as unknown as FastifyInstance;
  app.server.maxConnections = MOST.connections;

  // The schemas of the replies are for the OpenAPI document alone.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, async (_: FastifyRequest, text: string) => jsonIn(text));
  app.setNotFoundHandler(({ method }, reply) =>
    refuse(reply, new Refusal("not-found", `There is no such route for ${method}. /openapi.json lists them.`)),
  );
  app.setErrorHandler((error: FastifyError, _, reply) => {
    const refusal = refusalFor(error);
    if (refusal.code === "internal") store.log("service", "failed", String(error.stack));
    refuse(reply, refusal);
  });

  await app.register(swagger, {
    openapi: {
      info: { title: "scrubplan", version: createRequire(import.meta.url)("scrubplan/package.json").version },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    },
  });
  const metrics = metricsOf(controller);
  app.get("/openapi.json", { schema: { summary: "This document" } }, () => app.swagger());
  app.get("/healthz", { schema: { summary: "Whether the service answers" } }, () => ({ status: "ok" }));
  app.get("/readyz", { schema: { summary: "Whether it can save alerts and work out limits" } }, () => {
    if (store.canSave && !controller.planned.allocation.failure) return { status: "ok" };
    throw new Refusal("unavailable", "The disk or the solver has failed. The state's warnings say how.");
  });
  app.get("/metrics", { schema: { summary: "Metrics for Prometheus" } }, async (_, reply) =>
    reply.type(metrics.contentType).send(await metrics.text()),
  );
  app.addHook("onResponse", async ({ routeOptions }, { statusCode }) => metrics.count(routeOptions.url, statusCode));

  await app.register(
    async (api) => {
      api.decorateRequest("caller");
      api.addHook("onRequest", async (request) => {
        request.caller = admit(request, token);
      });
      addRoutes(api, controller, watch, token);
    },
    { prefix: "/api/v1" },
  );
  return app;
}

function admit({ headers, routeOptions, params }: FastifyRequest, operatorToken: string): Caller {
  const { role, basic } = routeOptions.config;
  const [, scheme = "", given = ""] = /^(\w+) +(\S+)$/.exec(headers.authorization ?? "") ?? [];
  const password = basic && /^basic$/i.test(scheme) ? Buffer.from(given, "base64").toString().replace(/^.*?:/, "") : "";
  const caller = callerWith(/^bearer$/i.test(scheme) ? given : password, operatorToken);
  if (!caller) throw new Refusal("unauthorized", "The token is missing or wrong. Send Authorization: Bearer TOKEN.");
  const ownSite = caller.role !== "site" || caller.name === (params as { node?: string }).node;
  if (caller.role === "operator" || (caller.role === role && ownSite)) return caller;
  throw new Refusal("forbidden", `The token of the ${caller.role} ${caller.name} is not for this. Use the operator's.`);
}

/** Whatever type a body claims, since detectors and `curl -d` often claim a wrong one. */
function jsonIn(text: string): unknown {
  try {
    return text.trim() === "" ? undefined : JSON.parse(text.trim());
  } catch (error) {
    throw new Refusal("bad-input", `The body is not JSON (${(error as Error).message}). Send one JSON object.`);
  }
}

function refusalFor(error: Error & { statusCode?: number }): Refusal {
  const { statusCode = 500, message } = error;
  if (error instanceof Refusal) return error;
  if (error instanceof InputError) return new Refusal("bad-input", message, error.faults);
  if (statusCode === 413) return new Refusal("too-large", "The body is over 1 MiB. Send fewer alerts at a time.");
  if (statusCode < 500) return new Refusal("bad-input", `${message}. /openapi.json describes the request.`);
  return new Refusal("internal", "The service failed through no fault of the request. Its log has the cause.");
}

function refuse(reply: FastifyReply, { code, message, faults }: Refusal): void {
  if (code === "unauthorized") reply.header("www-authenticate", "Bearer");
  reply.code(STATUS_OF[code]).send({ error: { code, message, faults } });
}
