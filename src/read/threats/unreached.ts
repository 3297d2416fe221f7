import { isOpen } from "../../domain/cases.js";
import { nodeNamer, type Scenario, sourcesOf, type Threat } from "../../domain/scenario.js";
import { listed, plural } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { unreachedTargets } from "../scenario/reach.js";

const MOST_WARNINGS = 10;

interface Flood {
  threat: Threat;
  sources: string[];
  targets: string[];
}

/** A warning for each threat that cannot reach some target. */
export function unreachedWarnings(scenario: Scenario): string[] {
  const floods = (scenario.threats ?? []).flatMap<Flood>((threat) =>
    isOpen(threat)
      ? { threat, sources: threat.sources, targets: threat.targets }
      : threat.attacks.map((attack) => ({ threat, sources: sourcesOf(attack), targets: [attack.target] })),
  );
  const unreached = unreachedTargets(scenario, floods);
  const astray = floods.flatMap((flood, at) => (unreached[at].length > 0 ? { ...flood, targets: unreached[at] } : []));
  if (astray.length === 0) return [];
  const name = nodeNamer(scenario);
  const warnings = astray.slice(0, MOST_WARNINGS).map(({ threat, sources, targets }) => {
    const from = sources.length > 1 ? "any of its sources" : name(sources[0]);
    return `the threat ${quoted(threat.id)} cannot reach ${listed(targets.map(name))} from ${from}, so no filter is placed for that. Check the links.`;
  });
  const more = astray.length - warnings.length;
  return more > 0 ? [...warnings, `the same holds in ${plural(more, "more place")} among the threats.`] : warnings;
}
