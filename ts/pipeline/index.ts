export type { PipelineEvent, PipelineOptions } from './options.js';
export { listRuns, loadRun, type RunListing } from './past-runs.js';
export { type PipelineResult, runPipeline } from './pipeline.js';
export type {
  BacktestFigures,
  BarSpan,
  DataRecord,
  FoldRecord,
  GateCheck,
  HoldoutRecord,
  RegisteredModel,
  RunRecord,
  SearchRecord,
  StepName,
  TrialRecord,
  ValidationRecord,
} from './record.js';
export type {
  GateSettings,
  RunSettings,
  SearchSettings,
  SettingsOptions,
  ValidationSettings,
} from './settings.js';
