export type { GoalOptions, RunOptions } from "./api/arguments/options.js";
export type { ScopeOptions } from "./api/arguments/scope.js";
export { type AssessOptions, assess } from "./api/assess.js";
export { type Exported, type ExportFormat, type ExportOptions, exportPlan } from "./api/export.js";
export { type FrontierOptions, frontier } from "./api/frontier.js";
export { type Generated, type GenerateOptions, generate } from "./api/generate.js";
export { type HeadroomOptions, headroom } from "./api/headroom.js";
export { type InitOptions, init } from "./api/init.js";
export { inspect } from "./api/inspect.js";
export type { JudgeOptions } from "./api/judging/judged-plan.js";
export { type PlanOptions, type Progress, plan } from "./api/plan.js";
export { parseScenario, readAttacks, readPlan, readScenario, readTopology } from "./api/readers.js";
export { type ReportOptions, report } from "./api/report.js";
export { type ThreadPoolOptions, threadPool } from "./api/thread-pool.js";
export { type Verdict, type VerifyOptions, verify } from "./api/verify.js";
export { batch } from "./batch/batch.js";
export { worker } from "./batch/queue/worker.js";
export type { SolvedJob, WorkerOptions } from "./batch/queue/worker-options.js";
export type { BatchInput, BatchOptions, BatchProgress, BatchResult, BatchRow, SiteReliance } from "./batch/types.js";
export type { LinkLoad } from "./check/cases/link-loads.js";
export type { ThreatRoute } from "./check/cases/protection.js";
export type { LeastFilteredRoute } from "./check/routes.js";
export type { CarriedInput, Scope } from "./domain/carried-input.js";
export { type Fault, type FaultCode, type FaultPath, InputError, LimitError } from "./domain/errors.js";
export type {
  Bottleneck,
  CaseCertificate,
  CertifiedStream,
  Expansion,
  Goal,
  Infeasible,
  LinkUpgrade,
  Method,
  Model,
  Overload,
  Placement,
  Plan,
  PlanCase,
  PlanInput,
  PlanResult,
  Quota,
  Reason,
  SiteExpansion,
  Stats,
  TradeoffModel,
  Unknown,
} from "./domain/plan.js";
export type {
  AssessedCase,
  Assessment,
  AttackRoute,
  Frontier,
  FrontierBound,
  Judgement,
} from "./domain/results/assessment.js";
export type { Headroom, TargetHeadroom, ThreatHeadroom } from "./domain/results/headroom.js";
export type {
  Attack,
  Exporter,
  Filter,
  Incident,
  Link,
  NetworkNode,
  OpenThreat,
  Protection,
  Resources,
  Routing,
  Scenario,
  Server,
  Threat,
} from "./domain/scenario.js";
export { sourcesOf } from "./domain/scenario.js";
export type { FlowAttacks, FlowOptions } from "./read/flows/attacks.js";
export type { ReadPlanOptions } from "./read/plan-file.js";
export type {
  AttackEntry,
  FilterEntry,
  LinkEntry,
  NodeEntry,
  ScenarioFile,
  ThreatEntry,
} from "./read/scenario/scenario-file.js";
export type { ParseScenarioOptions, ReadScenarioOptions } from "./read/scenario.js";
export type { ThreadPool } from "./runtime/pool-handle.js";
export { type Launch, type LogEntry, type Mode, type ServeOptions, type Service, serve } from "./service/serve.js";
