// The settings that `agent` takes, and that `export` passes on to it.

import { InputError } from "../domain/errors.js";
import { quoted } from "../domain/text/numerals.js";
import { VECTORS, type Vector } from "./flows/packets/vectors.js";

/** The vectors that an agent may drop although legitimate traffic matches too. `all` includes limits with no vector. */
export type AlsoDrop = (Vector | "all")[];

export function readAlsoDrop(names: string[] = []): AlsoDrop {
  const known: AlsoDrop = [...VECTORS, "all"];
  return names.map((name) => {
    const vector = known.find((each) => each === name.trim().toLowerCase());
    if (vector) return vector;
    throw new InputError(`${quoted(name)} is no vector. Give \`alsoDrop\` any of ${known.join(", ")}.`);
  });
}

export function readServiceUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // Neither message repeats the text, which may hold a secret.
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new InputError("`service` is no http or https URL. Give one such as https://scrubplan.example.net:8750.");
  }
  if (url.username || url.password || url.search || url.hash) {
    throw new InputError(
      "`service` holds a user, a password or a query. Leave that out: the token goes in SCRUBPLAN_TOKEN.",
    );
  }
  return url;
}
