import type { PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { type ServeOptions, type Service, settingsOf } from "./options.js";

export type { Launch, LogEntry, Mode, ServeOptions, Service } from "./options.js";

/** Starts the live service for the filters of `plan`, and resolves once it listens. */
export async function serve(scenario: Scenario, plan: PlanInput, options: ServeOptions): Promise<Service> {
  // The HTTP framework is loaded only by those who serve.
  const { start } = await import("./start.js");
  const { controller: _, ...service } = await start(scenario, plan, settingsOf(options));
  return service;
}
