/** What steers the search for full protection, by the file that reads it. No proof depends on any of these. */
export const FULL = {
  auto: {
    /** Up to this many attacks, linear programs are cheap and a proof is within reach. Beyond it, annealing finds the plans. */
    fewAttacks: 32,
    /** One step of the relaxation takes about as long as this many annealing moves for each attack. */
    movesPerStep: 1000,
    /** For each part of work on branches, this much goes to annealing: by a thread alone, and by one that has a helper. */
    annealing: { alone: 0.5, helped: 0.05 },
  },
  /** Groups are drawn from the sites that carry the most of an attack. */
  ownGroups: { mostCandidates: 10, largest: 4 },
  routeGroups: {
    /** In each round of cuts: how many attacks start a group, how many attacks a group may follow, and how many cuts are kept. */
    thorough: { draws: 10, attacks: 8, cuts: 6 },
    quick: { draws: 200, attacks: 2, cuts: 200 },
    /** Small against any rate, so that it only breaks ties between routes. */
    nudge: 1e-4,
  },
  separator: {
    /** In filters. */
    leastViolation: 0.02,
    /** A count that is nearer than this to a whole number gives no cut worth having. */
    leastFraction: 1e-4,
  },
  firstPlan: {
    /** Once a route has proved that there is no plan, the least expansion may hold up that answer for this many seconds. */
    expansionSeconds: 3,
  },
  annealing: {
    /** The thread may be killed at any moment, so gains are handed in this often. */
    reheatsPerOffer: 32,
    freshShare: 0.25,
    mostBarriers: 40,
    mostSamples: 8,
    /** Each attack gets one sampled barrier for this many of its moves. */
    movesPerSample: 2000,
  },
  barrierSampling: {
    priceNoise: 0.3,
    avoidChance: 0.8,
    /** As a multiple of the dearest barrier that the attack uses. */
    dearestSampled: 3,
  },
  greedy: {
    attempts: 3,
  },
  branchAndPrice: {
    /** With many attacks, the next cuts are sought once the bound has this share of what the last ones promised. */
    nearlySolved: 0.3,
    /** The root is left when this many rounds of cuts together close less than `WORTHWHILE` of the gap. */
    patience: 4,
    worthwhile: 0.01,
    cutRoundsPerBranch: { thorough: 2, quick: 6 },
  },
  branching: {
    credit: { closed: 1, raised: 0.5, unmoved: 0 },
    creditUntried: 0.3,
  },
  relaxation: {
    /** Each attack has an artificial variable, which keeps every branch feasible. This is its cost, in costs of the first plan. */
    artificialCost: 100,
    mostIdleRounds: 3,
  },
  mixFinder: {
    /** The first weightings that are learnt serve every site. Later ones stay with the site that needed them. */
    mostCommon: 8,
    mostOwn: 8,
    /** A free type is weighed as if it cost this share of the dearest, so that no traffic counts for nothing. */
    leastPriceShare: 0.01,
  },
  mixTable: {
    /** A table lists this many of a site's cheapest mixes. A site that needs dearer ones gets a window on them. */
    mostCheapest: 1024,
    mixesPerWindow: 128,
  },
};
