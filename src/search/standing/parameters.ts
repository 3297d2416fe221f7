/** What steers the search for standing plans, by the file that reads it. No proof depends on any of these. */
export const STANDING = {
  auto: {
    /** The relaxation is left when this many rounds together close less than `WORTHWHILE` of the gap. */
    patience: 6,
    worthwhile: 0.01,
    /** Early plans are far from the best, so the gap is taken to be no more than this share of the bound. */
    likelyGap: 0.1,
    /** In rough microseconds. While the relaxation goes on, the search for plans gets its point this often. */
    longRelaxation: 1e6,
    firstBranches: 200,
    /** For each part of work on the bound, this much goes to plans: by a thread alone, and by one that has a helper. */
    forPlans: { alone: 1.5, helped: 0.1 },
  },
  backupMoves: {
    /** As multiples of the price of capacity: what load beyond a site's largest filters counts for, and what any load does. */
    overload: 20,
    load: 0.6,
    /** A primary is taken to need backups of this share of its load at each of its slots. */
    backupShare: 0.3,
    /** A choice may cost this many times more than the best, since a barrier that is dear for one attack may serve many. */
    noise: 6,
    /** An attack is split only into parts of at least this share of its rate. */
    leastPart: 0.1,
    /** As a multiple of the price of capacity. Added to every choice's, so that noise also tells free ones apart. */
    leastPrice: 0.1,
    mostRuined: 10,
    stepsPerMove: 10,
    /** Of ruining one more slot, of taking a backup's primary too, and of splitting a primary to fill spare capacity. */
    chance: { secondRuin: 0.3, primary: 0.1, split: 0.5 },
  },
  backupSearch: {
    temperatures: { hot: 0.3, cold: 0.03 },
    /** Barriers are drawn afresh this often in an annealing: so many for each attack, and more at first. */
    stages: 6,
    draws: { first: 6, later: 3 },
    /** When barriers are drawn, this is the price of the cheapest slot without filters. One with filters costs less. */
    bareSlot: 4,
    jobsAStep: 40,
  },
  barrierPool: {
    mostBarriers: 12,
    /** Each barrier that is drawn makes its slots dearer for the next, by up to this much. */
    repulsion: 40,
  },
  context: {
    /** Each warm programme holds the solver's memory, so only this many incidents keep theirs between uses. */
    warmIncidents: 200,
  },
  roundedRoutes: {
    /** A route that has this share of what a cut needs is passed over. */
    nearlyMet: 0.999,
  },
  separation: {
    /** A deal that falls short is left once it is this near the best, which is enough for a deep cut. */
    accuracy: { whole: 0.3, fractions: 0.8 },
  },
  localSearch: {
    /** The work of one annealing for each slot in use. It grows while annealings teach few cuts. */
    effort: { least: 100, most: 2000, growth: 1.4 },
    /** A placement that fails is mended by cuts and trimmed this often, then only mended as often, and then topped up. */
    trimmedRounds: 3,
    /** Routes are far cheaper to check than deals, so they get this many rounds for each. */
    routeRounds: 10,
    /** After this many annealings without a better plan, it goes back to the best one and lets more slots in. */
    stall: 4,
    widening: 0.15,
    /** A slot with less than this share of the mean supply is noise in a relaxation. */
    leastSupply: 0.01,
  },
  portfolio: {
    /** The work of one annealing of backups, in rough microseconds for each attack. */
    backupEffort: { least: 1000, most: 16_000, growth: 2 },
    backupTurn: 1e5,
    /** Whichever search found the last plan gets this many times the work of the other. Backups lose that once they stall. */
    favour: 4,
    /** Backups are given up once their plans cost this many times the best, at their full effort. */
    hopeless: 1.03,
  },
  ruinAndRecreate: {
    temperatures: { hot: 0.5, cold: 0.05 },
    /** How much dearer than the best a choice can be and still be made. */
    noise: 0.3,
    /** With fewer slots in use, the best state is noted after every move, and not only after every pass. */
    fewSlots: 100,
    raiseChance: 0.3,
    secondRuinChance: 0.3,
    /** How many cuts of a raised slot are searched for neighbours to lower. */
    cutsSampled: 24,
  },
  topUp: {
    leftoverShare: 0.5,
  },
  incident: {
    trialsToClear: 2,
  },
  decomposition: {
    /** As shares of the rate, what a hop counts for: short routes are sought first, since their cuts are the strong ones. */
    steps: { short: 0.02, any: 1e-5 },
    rowsARound: { least: 60, share: 0.5 },
  },
  master: {
    /** As a share of a row's need. */
    leastViolation: 1e-4,
    mostUnits: 6,
    mostIdleSolves: 4,
  },
  rivalMixes: {
    /** That there is no plan is proved already, so narrowing it down gets only this many seconds. */
    explaining: 3,
  },
  solveCompact: {
    /** The quotas for a solution are dealt after the solver has stopped, which may take this share of the time. */
    dealingShare: 0.15,
  },
};
