#!/usr/bin/env node
import { warmUp } from "../runtime/threads.js";
import { tuneForOneSolve } from "./engine-flags.js";

tuneForOneSolve();
// Starting the solver takes as long as all the rest of a small run, so the two overlap.
if (["plan", "assess", "frontier"].includes(process.argv[2])) warmUp();
await import("./program.js");
