#!/usr/bin/env node
import { warmUp } from "../run/threads.js";
import { tuneEngine } from "./engine-flags.js";

const command = process.argv[2];
tuneEngine(command);
// Starting the solver takes as long as all the rest of a small run, so the two overlap.
if (["plan", "assess", "frontier"].includes(command)) warmUp();
await import("./program.js");
