import { isOpen } from "../../domain/cases.js";
import { groupBy } from "../../domain/group-by.js";
import { type PathFlow, toBits, type WorstCase } from "../../domain/routing.js";
import type { Scenario } from "../../domain/scenario.js";
import type { Channel } from "../../domain/search.js";
import type { Solver } from "../../solver/solver.js";
import type { Defence } from "../leak/defence.js";
import { leakProver } from "../leak/prover.js";
import { closeEnough } from "../tolerances.js";
import { type CaseFinding, type CaseLeak, CaseLeaks } from "./case-leaks.js";
import type { DefendedCases, DefendedThreat } from "./defended-cases.js";
import { caseBounder, quotasTaken, threatBounder } from "./quick-bounds.js";

/** However many cases are open, one may take this share of the time left, since a solve that is cut short proves little. */
const LEAST_SHARE = 1 / 50;
/** Searching for each loss by itself may take this share of the time, so that some is left to find a routing. */
const QUICK_SHARE = 1 / 2;
/** With this many open losses, a threat's intact case is solved first, since its leak bounds theirs. */
const MANY_LOSSES = 3;

export interface CaseTools {
  solver: Solver;
  channel: Channel<CaseFinding>;
  /** A heuristic routing, for a solve of so many seconds to start from. */
  firstRouting(scenario: Scenario, defence: Defence, seconds: number): PathFlow[];
}

/** Bounds every case cheaply, and then solves them exactly, the worst first. */
export class CaseSearch {
  private readonly leaks: CaseLeaks;
  /** By threat: the losses that change nothing, and so share the intact case's findings. */
  private readonly likeIntact: Set<number>[];
  /** The seconds that a case's next solve must have to get further than its last. */
  private readonly needs = new Map<CaseLeak, number>();
  private latest?: DefendedThreat & { threat: number };

  /** With `harmless`, a case is left once it is proved to leak no more than that, or than the worst found. */
  constructor(
    private readonly cases: DefendedCases,
    private readonly tools: CaseTools,
    private readonly harmless?: number,
  ) {
    this.leaks = new CaseLeaks(cases);
    this.likeIntact = cases.threats.map(() => new Set([0]));
  }

  run(known: CaseFinding[]): void {
    for (const finding of known) this.leaks.record(finding);
    const { cases } = this.leaks;
    if (cases.length === 1 && cases[0].length === 1) {
      this.solve(cases[0][0], this.tools.channel.secondsLeft());
      return;
    }
    this.boundQuickly();
    this.solveAll(() => this.floor);
    if (this.harmless === undefined) this.solveAll(() => 0);
  }

  /** A case that leaks no more than this cannot be the worst. */
  private get floor(): number {
    return Math.max(this.harmless ?? 0, this.leaks.worst?.of.reached ?? 0);
  }

  private boundQuickly(): void {
    const { channel } = this.tools;
    const reserve = channel.secondsLeft() * (1 - QUICK_SHARE);
    const boundsOf = threatBounder(this.cases);
    const unsettled = [...this.cases.threats.keys()].filter((threat) => {
      const bounds = boundsOf(threat);
      for (const [leak, losses] of groupBy(bounds.keys(), (loss) => bounds[loss])) this.bound(threat, losses, leak);
      return bounds.some((leak) => leak > this.floor);
    });
    const { threats, losses } = this.cases;
    for (const threat of unsettled) {
      const { scenario, intact, after } = this.prepared(threat);
      const boundOf = caseBounder(scenario);
      const intactBound = boundOf(intact);
      for (const [loss, lost] of losses.entries()) {
        const defence = after(lost);
        if (!defence) this.likeIntact[threat].add(loss);
        // For an open threat, the bound of a single loss is already that of its weakest route.
        else if (!isOpen(threats[threat]) || lost.length > 1) {
          this.bound(threat, [loss], intactBound + quotasTaken(intact, defence));
          const mayFall = this.leaks.cases[threat][loss].leak > this.floor;
          if (mayFall && channel.secondsLeft() > reserve) this.bound(threat, [loss], boundOf(defence));
        }
      }
      this.bound(threat, [...this.likeIntact[threat]], intactBound);
    }
  }

  /** Shares the time among the cases that may leak more than `floor`, in rounds, so that no hard one starves the rest. */
  private solveAll(floor: () => number): void {
    const { channel } = this.tools;
    const isUnsolved = (each: CaseLeak): boolean =>
      each.leak > floor() &&
      each.leak - each.reached > closeEnough(each.leak) &&
      (this.needs.get(each) ?? 0) < channel.secondsLeft() &&
      (each.loss === 0 || !this.likeIntact[each.threat].has(each.loss));
    for (let round = 0; channel.secondsLeft() > 0; round++) {
      const open = this.leaks.worstFirst().filter(isUnsolved);
      if (open.length === 0) return;
      const bases = round > 0 ? [] : this.leaks.cases.filter((all) => all.filter(isUnsolved).length > MANY_LOSSES);
      const turns = [...new Set([...bases.map(([intact]) => intact), ...open])];
      for (const [at, each] of turns.entries()) {
        const left = channel.secondsLeft();
        if (left <= 0) return;
        if (!isUnsolved(each)) continue;
        const seconds = Math.max(left * LEAST_SHARE, left / (turns.length - at), this.needs.get(each) ?? 0);
        this.solve(each, seconds);
        // One that gave up early is too large to solve.
        this.needs.set(each, left - channel.secondsLeft() < seconds / 2 ? Infinity : 2 * seconds);
      }
    }
  }

  private solve(known: CaseLeak, seconds: number): void {
    const { threat, loss } = known;
    const { solver, firstRouting } = this.tools;
    const end = performance.now() + 1000 * seconds;
    const { scenario, intact, after } = this.prepared(threat);
    const defence = after(this.cases.losses[loss]) ?? intact;
    const losses = loss === 0 ? [...this.likeIntact[threat]] : [loss];
    const onProgress = (sofar: WorstCase): void => this.report({ threat, losses, ...sofar });
    const routing = firstRouting(scenario, defence, seconds);
    const options = { known: routing, onProgress, harmless: this.harmless === undefined ? undefined : this.floor };
    const prove = leakProver({ scenario }, defence.model, solver);
    onProgress(prove(defence.quotas, { ...options, seconds: (end - performance.now()) / 1000 }));
    if (loss > 0) return;
    for (const [other, lost] of this.cases.losses.entries()) {
      const weakened = after(lost);
      if (weakened) this.bound(threat, [other], known.leak + quotasTaken(intact, weakened));
    }
  }

  /** Only the latest is kept, since each holds a copy of the network. */
  private prepared(threat: number): DefendedThreat {
    if (this.latest?.threat !== threat) this.latest = { ...this.cases.defended(threat), threat };
    return this.latest;
  }

  private bound(threat: number, all: number[], leak: number): void {
    const losses = all.filter((loss) => leak < this.leaks.cases[threat][loss].leak);
    if (losses.length > 0) this.report({ threat, losses, leak: toBits(leak), reached: 0, pathFlows: [] });
  }

  private report(finding: CaseFinding): void {
    this.leaks.record(finding);
    this.tools.channel.send(finding);
  }
}
