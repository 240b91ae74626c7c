export type {
  AuditRecord,
  Capacity,
  Caveat,
  DelayedResult,
  GateCheck,
  WaivableCheck,
} from '../runs/gate-record.js';
export { listRuns, loadRun, type RunListing } from '../runs/past-runs.js';
export type {
  BacktestFigures,
  BarSpan,
  DataRecord,
  FoldRecord,
  HoldoutRecord,
  InsightRecord,
  LearnerRecord,
  PortfolioRecord,
  RegisteredModel,
  RunRecord,
  SearchRecord,
  StepName,
  TrialRecord,
  ValidationRecord,
} from '../runs/record.js';
export type {
  GateSettings,
  RunSettings,
  SearchSettings,
  SettingsOptions,
  ValidationSettings,
} from '../runs/settings.js';
export type { PipelineEvent, PipelineOptions } from './options.js';
export { type PipelineResult, runPipeline } from './pipeline.js';
export { type RefitOptions, type RefitResult, refit } from './refit.js';
