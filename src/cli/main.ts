#!/usr/bin/env node
import { createRequire } from "node:module";
import { ONE_SOLVE_FLAGS, spawnThread } from "../runtime/spawn-thread.js";
import type * as Program from "./program.js";

// Starting the solver takes longer than all the rest of a small run, so it comes before the rest is even loaded.
const thread = ["plan", "assess", "frontier"].includes(process.argv[2]) ? spawnThread(ONE_SOLVE_FLAGS) : undefined;
const { run }: typeof Program = createRequire(import.meta.url)("./program.cjs");
await run(thread);
