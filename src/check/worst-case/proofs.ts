// A trade-off plan's leak, from what was proved before: by the attacker during a search, or by a saved certificate.
import { wholeRateOf } from "../../domain/cases.js";
import { groupBy } from "../../domain/group-by.js";
import type { CaseCertificate } from "../../domain/plan.js";
import { type CaseProof, type LeakCertificate, toBits } from "../../domain/routing.js";
import type { Attack, Scenario } from "../../domain/scenario.js";
import { KILOBIT } from "../../domain/tolerances.js";
import { type CaseId, inCase } from "../cases/case-name.js";
import { certifiedLeak } from "../leak/certificate.js";
import { attacksByOwner, commoditiesOf } from "../leak/commodities.js";
import { type Network, networkOf } from "../leak/network.js";
import type { CaseFinding } from "./case-leaks.js";
import type { DefendedCases } from "./defended-cases.js";
import { quotasTaken } from "./quick-bounds.js";

/** Finds the entry for a loss, or with no loss the intact one. */
function entryFor<Entry extends CaseId>(entries: Entry[], lost: string[]): Entry | undefined {
  return entries.find((each) => (lost.length > 0 ? each.lost?.includes(lost[0]) : !each.lost?.length));
}

/**
 * Lists the plan's cases, and holds each to the leak by a proof for the same attacks and its own quotas, or for others
 * and what it lacks of those. Gives the certificates among the proofs, to be saved.
 */
export function confirmLeak(
  cases: DefendedCases,
  leak: number,
  proofs: CaseProof[] = [],
): { faults: string[]; certificates: CaseCertificate[] } {
  const [faults, certificates]: [string[], CaseCertificate[]] = [[], []];
  const textOf = (attacks: Attack[]): string =>
    JSON.stringify(attacks.map(({ id, source, target, vector, rate }) => [id, source, target, vector, rate]));
  for (const [index, threat] of cases.threats.entries()) {
    const { scenario, intact, after } = cases.defended(index);
    const own = [
      ...groupBy(
        proofs.filter((proof) => proof.threat === threat.id),
        ({ attacks }) => attacks,
      ),
    ].flatMap(([attacks, alike]) => (textOf(attacks) === textOf(scenario.attacks) ? alike : []));
    const saved = new Set<LeakCertificate>();
    for (const lost of cases.losses) {
      const defence = lost.length > 0 ? after(lost) : intact;
      if (!defence) continue;
      const id = { ...(threat.id !== undefined && { threat: threat.id }), ...(lost.length > 0 && { lost }) };
      const proof = entryFor(own, lost) ?? entryFor(own, []);
      const proved = proof ? proof.leak + quotasTaken({ ...defence, quotas: proof.quotas }, defence) : Infinity;
      if (Math.min(proved, wholeRateOf(threat)) > leak + KILOBIT) {
        faults.push(inCase(id, String, `A leak of ${leak} Mbps is claimed, but only ${proved} is proved.`));
      } else if (proof?.certificate && !saved.has(proof.certificate)) {
        saved.add(proof.certificate);
        certificates.push({ ...id, streams: namedStreams(scenario, defence.model === "pooled", proof.certificate) });
      }
    }
  }
  return { faults, certificates };
}

/** Bounds each case that has a certificate, by shortest paths alone. A loss without one tries its threat's intact one. */
export function* certifiedCases(
  cases: DefendedCases,
  certificates: CaseCertificate[],
): Iterable<CaseFinding & { own?: CaseCertificate }> {
  for (const [threat, { id }] of cases.threats.entries()) {
    const listed = certificates.filter((each) => each.threat === id);
    if (listed.length === 0) continue;
    const { scenario, intact, after } = cases.defended(threat);
    const network = networkOf(scenario);
    const defences = cases.losses.map(after);
    const unchanged = [...defences.keys()].filter((loss) => !defences[loss]);
    for (const [loss, lost] of cases.losses.entries()) {
      const [defence, own] = [loss === 0 ? intact : defences[loss], entryFor(listed, lost)];
      const certificate = own ?? entryFor(listed, []);
      if (!defence || !certificate) continue;
      const pooled = defence.model === "pooled";
      const commodities = commoditiesOf(network, pooled, defence.quotas);
      const leak = certifiedLeak(network, commodities, indexedStreams(network, pooled, certificate));
      yield { threat, losses: loss === 0 ? unchanged : [loss], leak, reached: 0, pathFlows: [], own };
    }
  }
}

function namedStreams(
  { nodes, attacks }: Scenario,
  pooled: boolean,
  certificate: LeakCertificate,
): CaseCertificate["streams"] {
  return [...attacksByOwner(attacks, pooled).values()].flatMap(([first], commodity) =>
    (certificate[commodity] ?? []).map(({ from, node, quotas }) => ({
      attack: attacks[first].id,
      ...(from !== undefined && { from: nodes[from].id }),
      node: nodes[node].id,
      quotas: [...quotas]
        .map(([site, rate]) => ({ node: nodes[site].id, rate: toBits(rate) }))
        .filter(({ rate }) => rate > 0),
    })),
  );
}

/** Streams that name what the scenario does not have are left out, which can only weaken the bound. */
function indexedStreams(
  { scenario: { attacks }, indexOf }: Network,
  pooled: boolean,
  { streams }: CaseCertificate,
): LeakCertificate {
  const known = streams.filter(({ node, from = node }) => indexOf(node) >= 0 && indexOf(from) >= 0);
  const streamsOf = groupBy(known, ({ attack }) => attack);
  return [...attacksByOwner(attacks, pooled).values()].map((alike) =>
    alike
      .flatMap((attack) => streamsOf.get(attacks[attack].id) ?? [])
      .map(({ from, node, quotas }) => ({
        from: from === undefined ? undefined : indexOf(from),
        node: indexOf(node),
        quotas: new Map(quotas.map((quota) => [indexOf(quota.node), quota.rate])),
      })),
  );
}
