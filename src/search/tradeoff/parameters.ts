/**
 * What steers the search for trade-offs. None of it affects what is proved. Work is in rough microseconds, as the
 * `WorkMeter` counts it, and a "time" is a part of the time that is left.
 */
export const PARAMETERS = {
  /** How a thread divides its work, by its role. */
  shares: {
    alone: { tree: 0.7, cutsets: 1.2, localSearch: 0.25, exactLeak: 0.05 },
    proving: { tree: 0.9, cutsets: 0.12, localSearch: 0.07, exactLeak: 0.03 },
    helping: { tree: 0.15, cutsets: 5, localSearch: 0.8, exactLeak: 0.1 },
  },
  schedule: {
    /** The search over cutsets gives good plans soonest, so it goes first, until its first plan or for this much work. */
    headStart: 1e6,
    /** Rounds of the tree before the first local search, which needs a fair place to start from. */
    warmUp: 6,
    /** For the exact attacker to lower a leak that a certificate proved, and within that for one of several cases. */
    exactLeakTime: 1 / 6,
    trialTime: 1 / 3,
  },
  /** The search for a `full` plan may take this part of all the time. Alone, a thread first works this long without it. */
  fullStart: { share: 1 / 4, afterWork: 3e5 },
  goals: {
    /** Where the leak comes first and is not proved by then, this last part of all the time goes to the cost. */
    forTheCost: { alone: 0.2, helping: 0.5, proving: 0 },
    /** Once a greatest leak is out of reach: the seconds for the least leak, and again for finding what is at fault. */
    explaining: 3,
    /** For one test of a case or a limit, in that search. */
    testTime: 1 / 3,
    /** Once the cost of a greatest leak is settled, this much goes to a smaller leak at that cost. */
    tightening: { seconds: 1, gap: 0.01 },
  },
  /** The time that the least leak gets at first, and the part of a budget's turn that is kept for its cost. */
  frontier: { forLeastLeak: 0.1, forTheCost: 0.35 },

  tree: {
    /** A child is taken next while its bound is within this part of the gap from the least. */
    plunge: 0.1,
    /** A branch is split once this many rounds of cuts have closed less than this part of its gap. */
    stall: { root: { rounds: 10, gain: 0.02 }, branch: { rounds: 2, gain: 0.1 } },
    /** How many fractional counts are tried before one is branched on. */
    countsTried: 6,
    /** A cut is dropped once it has not been binding for this many solves. */
    idleSolves: 16,
    /** Dropped rows still cost time, so the programme is made afresh after this many new ones. */
    rowsPerModel: 3000,
  },
  cuts: {
    /**
     * Known `responses` are tried until they give `mostCuts`. Then the heuristic has `runs`, until there are `fewCuts`.
     * `tries` are its reroutings: once some response beats the point, and until then for each run so far.
     */
    effort: {
      thorough: {
        responses: 25,
        mostCuts: 9,
        fewCuts: 12,
        runs: { root: 12, split: 6, rounded: 2 },
        tries: { beaten: 3, perRun: 4 },
      },
      light: {
        responses: 8,
        mostCuts: 2,
        fewCuts: 2,
        runs: { root: 2, split: 1, rounded: 1 },
        tries: { beaten: 0, perRun: 1 },
      },
    },
    /** A round ends once this many cases have given cuts, so that cases join no faster than the programme can follow. */
    casesARound: 8,
    /** Filters that are worth this part of a branch's gap get rounding cuts. */
    coarse: 0.1,
  },
  /** A rounding cut must be violated by this part of the smallest filter, and adds up the planes of a few cuts. */
  rounding: { leastViolation: 0.02, mostCuts: 20, mostJoined: 5 },
  responses: {
    kept: 1000,
    /** Targets times arcs. Beyond this, a pool for each target would take more memory than it is worth. */
    mostTargetArcs: 4_000_000,
    /** The most that a route is shunned for each unit of quota on it. */
    mostAversion: 0.5,
    /** How often commodities for one target also respond as one. */
    bundling: 0.5,
    /** For one commodity, beyond three for each of its sources. */
    mostPaths: 12,
    /** In arc-path: the tries to find a route that is not known yet. */
    detours: 4,
    /** Runs of the heuristic before the exact attacker, which stops once it beats a point by this part of all attacks. */
    longRuns: 4,
    clearly: 0.001,
  },
  /** How often a run of the routing heuristic reroutes: at least, and before the exact attacker. */
  reroutings: { quick: 2, long: 40 },
  localSearch: {
    /** Relative. A centre that gains less is the last. */
    leastGain: 1e-3,
    /** A start is given up once it is this many times the best plan, since later centres seldom gain more. */
    giveUp: 1.1,
    mostRounds: 200,
    mostRoundings: 60,
    /** The known responses that are tried in a round. */
    responses: 60,
    /** How often it starts from the best plan, and then takes the tree's quotas for an owner, or adds them for a cell. */
    fromBest: 0.3,
    replacing: 0.4,
    adding: 0.3,
  },

  cutsets: {
    /** Where leak comes before cost, it is priced at this many times the dearest filtering. */
    leakFirst: 1e4,
    /** The search's share of the work halves after this many turns with no gain. */
    halfLife: 20,
    /** After the descent, it gets its full share only while whole filters add this part to the relaxation. */
    largeLoss: 0.05,
    leastPromise: 0.04,
    /** With more streams than this over all losses, a programme with a case for each is too slow, and reserves stay. */
    mostStreams: 2500,
  },
  pricing: {
    barriersToStart: 4,
    barriersKept: 60,
    /** Filters flee to sites whose loss is not yet covered, so the search for barriers needs an end. */
    mostRounds: 20,
    /** Relative. It also ends once it could save no more than this. */
    leastSaving: 1e-3,
  },
  descent: {
    /** It ends after this many proposals in a row that gain nothing, for each commodity of the cases that bind. */
    patience: 10,
    /** Relative. Its plan is rounded each time that it has gained this much. */
    worthRounding: 0.03,
    /** The least work of a turn. It also gets as much as the last turn on whole filters took. */
    leastTurn: 2e5,
    /** Streams that are out of use still cost time, so the programme is made afresh once it has grown by this factor. */
    growth: 2,
  },
  proposals: {
    /** How often each kind is drawn. The rest move the cut past one vertex. */
    byLeastCut: 0.45,
    byMixedBarrier: 0.3,
    /** A least cut has up to this much noise, and by these chances avoids a stream and keeps the arcs inside the last. */
    noise: 0.6,
    forbidding: 0.75,
    keepingNested: 0.5,
    /** The price of filtering behind an arc is guessed at first, and worked out for the arcs of this many cuts in turn. */
    refinements: 6,
  },
  moves: {
    inBindingCase: 0.8,
    /** Losses bind together, so a change in only one of them seldom pays. */
    forAllLosses: 0.75,
    mostFreeSites: 10,
    mostSamples: 6,
    mostBarriers: 12,
    mostProposals: 3,
    /** How often a turn empties one of its sites, and how often it may use new ones where each would bring new cases. */
    barring: 0.3,
    newSites: 0.5,
  },
  /** Rounding makes this part of the remaining sites whole in each round. The rest limit the solver's short searches. */
  wholeFilters: { sitesARound: 1 / 3, mostBranches: 60, gap: 1e-3, timeShare: 1 / 4 },
};
