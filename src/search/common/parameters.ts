/** What steers the parts that the searches share, by the file that reads it. No proof depends on any of these. */
export const COMMON = {
  annealingMoves: {
    chainChance: 0.7,
    longestChain: 3,
    wholeLayerChance: 0.3,
  },
  cooling: {
    stages: 20,
    temperatures: { hot: 0.15, cold: 0.02 },
    /** What spare capacity counts for at those temperatures, as shares of its price. */
    spareHot: 0.3,
    spareCold: 0.05,
    /** A reheat, which is a short annealing of a few attacks, takes this many on average, and tries this many moves for each. */
    neighbourhood: 6,
    movesEach: 400,
  },
  barrierFinder: {
    mostBranches: 48,
  },
  dealer: {
    /** Barriers that are no longer used slow every solve, so the programme is made afresh past this many for each attack. */
    columnsPerAttack: 12,
    /** Relative. A quota may pass its limit by this much: limits only make cuts stronger, and plans do not rest on them. */
    limitSlack: 1e-3,
  },
  remedies: {
    /** That there is no plan is proved already, so each remedy gets only this many seconds, and need not be the best. */
    remedy: { seconds: 2, gap: 0.01 },
    /** Resources are added to a node that has none only if that saves this factor. */
    newSiteFactor: 2,
  },
  filterMixes: {
    mostEnumerated: 20_000,
    mostSteps: 2048,
    mixesPerStep: 6,
  },
};
