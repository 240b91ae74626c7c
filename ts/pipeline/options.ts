import type { Market } from '../data/index.js';
import type { StepName } from '../runs/record.js';
import type { SettingsOptions } from '../runs/settings.js';

/** What a running pipeline reports. Later releases may add types. */
export type PipelineEvent =
  | { type: 'progress'; step: StepName; fraction: number }
  | { type: 'step'; step: StepName; summary: string }
  | { type: 'notice'; message: string };

/** A run's bars and settings, and where and how it runs, which leaves its result alone. */
export interface PipelineOptions extends SettingsOptions {
  /** Bars, a universe, or the path of either. */
  data: Market | string;
  /** Holds runs, the count of trials and the default registry. Default `.axon`. */
  home?: string;
  /** A folder or `s3://bucket/prefix`. Default `registry` under `home`. */
  registry?: string;
  /** The model's name in the registry. Default: from the symbol or the file's name. */
  name?: string;
  /** Default: all cores. */
  threads?: number;
  /** A Redis URL. Trials then run on the workers that `axon worker` connected to it. */
  redis?: string;
  /** Backtests, exports and registers even a rejected strategy, marked as rejected. */
  keepGoing?: boolean;
  /** Puts the new version in production if it passes. */
  promote?: boolean;
  /** Stops the run. The same call resumes it. */
  signal?: AbortSignal;
  onEvent?: (event: PipelineEvent) => void;
  /** @internal The command line that reproduces the run. */
  command?: string;
}
