import type { Quota, TradeoffModel } from "../../domain/plan.js";
import type { AttackOptions, LeakProver, ProvedCase, WorstCase } from "../../domain/routing.js";
import type { Scenario } from "../../domain/scenario.js";
import type { Solver } from "../../solver/solver.js";
import { protectedRoutes } from "./arc-path/protected-routes.js";
import { worstRoutes } from "./arc-path/route-attacker.js";
import { certifiedLeak } from "./certificate.js";
import { commoditiesOf } from "./commodities.js";
import { worstFlow } from "./flow-attacker.js";
import { networkOf } from "./network.js";

/** The exact attacker of a model. Its bound is the only leak that a plan may promise. */
export function leakProver({ scenario }: { scenario: Scenario }, model: TradeoffModel, solver: Solver): LeakProver {
  const network = networkOf(scenario);
  const worstCase = (quotas: Quota[], options: AttackOptions): WorstCase => {
    if (model === "arc-path") {
      return worstRoutes(network, protectedRoutes(network, quotas), solver, options);
    }
    const commodities = commoditiesOf(network, model === "pooled", quotas);
    if (!options.certificate) return worstFlow(network, commodities, solver, options);
    return { leak: certifiedLeak(network, commodities, options.certificate), reached: 0, pathFlows: [] };
  };
  const { attacks } = scenario;
  return (quotas, options) => {
    const { certificate, onProgress } = options;
    const proved = (found: WorstCase): ProvedCase => ({
      ...found,
      proof: { attacks, quotas, leak: found.leak, certificate },
    });
    return proved(worstCase(quotas, { ...options, onProgress: (sofar) => onProgress?.(proved(sofar)) }));
  };
}
