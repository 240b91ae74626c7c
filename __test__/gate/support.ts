import { writeModule } from '../../bench/false-profits.js';
import { type PipelineOptions, runPipeline, syntheticBars } from '../../ts/index.js';
import { scratch } from '../support/index.js';

export const costs = { fee: 0.0001, slippage: 0 };

export const walk = (seed = 1, bars = 1500) => syntheticBars({ bars, seed });

/** An honest edge at a lag of two bars, which `move(2)` trades. */
export const withEdge = (seed = 1, bars = 1500) =>
  syntheticBars({ bars, seed, edge: 'momentum', lag: 2, strength: 0.25, lifelike: true });

/** Takes a module that follows `view` through the pipeline. */
export function runModule(
  data: PipelineOptions['data'],
  view: string,
  options: Partial<PipelineOptions> & { preamble?: string; weight?: number } = {},
) {
  const { preamble, weight, home = scratch(), ...rest } = options;
  const strategy = writeModule(home, view, { preamble, weight });
  return runPipeline({ data, home, strategy, costs, folds: 2, threads: 1, ...rest });
}

/** The names of a run's failed checks, and of its caveats. */
export function alarms({ checks, caveats }: Awaited<ReturnType<typeof runPipeline>>): string[] {
  return [...checks.filter(({ passed }) => !passed), ...caveats].map(({ name }) => name);
}

/** A column made of each close and the closes of its period: all of them, or those so far. */
export function byPeriod({ time, close }, period, value, { soFar = false } = {}) {
  const digits = { year: 4, month: 7 }[period];
  const names = Array.from(time, (stamp) => new Date(stamp).toISOString().slice(0, digits));
  return close.map((own, row) => {
    const last = soFar ? row : names.lastIndexOf(names[row]);
    return value(own, close.subarray(names.indexOf(names[row]), last + 1));
  });
}
