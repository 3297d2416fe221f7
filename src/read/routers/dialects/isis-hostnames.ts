// show isis hostname. Every vendor prints a system id and then its name, with or without a level and marks.
import type { Rule } from "../capture.js";

export const ISIS_HOSTNAMES: Rule[] = [
  [
    /^(?:[12][\s,12]*)?\*?\s*((?:[\da-fA-F]{4}\.){2}[\da-fA-F]{4})(?:\.00-00)?\*?\s+(\w\S*)(?:\s+(?:Static|Dynamic))?$/,
    (capture, systemId, hostname) => capture.hostnames.set(systemId.toLowerCase(), hostname),
  ],
];
