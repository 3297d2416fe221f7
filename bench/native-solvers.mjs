// How each native solver is called on an MPS file, and what its log says.
import { writeFileSync } from "node:fs";

/** `read` gets a function that gives a pattern's number, and returns the best cost, the bound and whether it ended. */
export const NATIVE_SOLVERS = {
  cbc: {
    from: "Debian: coinor-cbc",
    probe: ["-quit"],
    args: (model, seconds, gap) => [model, "timeMode", "elapsed", "sec", seconds, "ratioGap", gap, "solve"],
    read: (number, log) => ({
      cost: number(/^Objective value:\s+(\S+)/m),
      bound: number(/^Lower bound:\s+(\S+)/m),
      proved: /^Result - Optimal/m.test(log),
    }),
  },
  highs: {
    from: "conda-forge: highs",
    probe: ["--version"],
    args(model, seconds, gap) {
      writeFileSync(`${model}.options`, `mip_rel_gap = ${gap}\nlog_file = ${model}.log\n`);
      return ["--time_limit", seconds, "--options_file", `${model}.options`, model];
    },
    read: (number, log) => ({
      cost: number(/^\s+Primal bound\s+(\S+)/m),
      bound: number(/^\s+Dual bound\s+(\S+)/m),
      proved: /^\s+Status\s+Optimal/m.test(log),
    }),
  },
  scip: {
    from: "conda-forge: scip",
    probe: ["--version"],
    args: (model, seconds, gap) => [
      "-c",
      `read ${model} set limits time ${seconds} set limits gap ${gap} optimize quit`,
    ],
    read: (number, log) => ({
      cost: number(/^Primal Bound\s+: (\S+)/m),
      bound: number(/^Dual Bound\s+: (\S+)/m),
      proved: /^SCIP Status.*(optimal solution found|gap limit reached)/m.test(log),
    }),
  },
};
