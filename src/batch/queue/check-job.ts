import { InputError } from "../../domain/errors.js";
import { METHODS, MODELS } from "../../domain/plan.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { Findings } from "../../read/findings.js";
import { readRouteKeys } from "../../read/links/route-keys.js";
import { planNames, readPlacements } from "../../read/plans/allocation.js";
import { readGoal } from "../../read/plans/figures.js";
import { checkResolvedScenario } from "../../read/resolved-scenario.js";
import { readSurvive } from "../../read/threats/threats.js";
import { Value } from "../../read/value.js";
import type { Job, JobSettings } from "../job.js";

/** Anyone who can reach Redis can write a job, so none is taken on trust. No field of a job is a path. */
export function checkJob(data: unknown): Job {
  try {
    return readJob(new Value(data, {}, new Findings()));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const fault = error.faults[0].message;
    throw new InputError(`The worker refused the job: ${fault} Run one version of scrubplan on every machine.`);
  }
}

function readJob(value: Value): Job {
  const version = value.at("version");
  if (version.data !== 1) version.fault(`${version.shown} is not a version that this release knows.`);
  checkResolvedScenario(value.at("scenario"));
  value.findings.throwIfFaulty();
  const { scenario } = value.data as Job;
  const job: EveryField<Job> = {
    version: 1,
    scenario,
    settings: readSettings(value.at("settings")),
    existing: readPlacements(value.at("existing"), planNames(scenario)),
    timeLimit: value.need("timeLimit", "a number of seconds").number(Number.MIN_VALUE, Number.MAX_VALUE),
  };
  value.isMap(Object.keys(job));
  value.findings.throwIfFaulty();
  return job as Job;
}

function readSettings(value: Value): JobSettings {
  const settings: EveryField<JobSettings> = {
    model: value.need("model", "a model").oneOf(MODELS),
    method: value.need("method", "a method").oneOf(METHODS),
    goal: readGoal(value.at("goal")),
    gap: value.need("gap", "a fraction").number(0, 1),
    maxRoutes: value.at("maxRoutes").whole(Number.MAX_SAFE_INTEGER),
    seed: value.at("seed").whole(2 ** 32 - 1),
    threats: value.at("threats").flag() === false ? false : undefined,
    survive: readSurvive(value.at("survive")),
    ...readRouteKeys(value),
  };
  value.isMap(Object.keys(settings));
  return settings as JobSettings;
}
