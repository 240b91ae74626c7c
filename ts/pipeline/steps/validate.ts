import type { StrategyParams } from '../../backtest/index.js';
import { withWaivers } from '../../gate/waivers.js';
import { resultsInOrder } from '../../jobs/batch.js';
import { type Job, type JobResult, jobFor } from '../../jobs/job.js';
import { leverageWarnings } from '../../model/leverage.js';
import { buyAndHoldReturns } from '../../runs/buy-and-hold.js';
import type { FoldRecord, ValidationRecord } from '../../runs/record.js';
import { joined } from '../../runs/series.js';
import { counted, fixed, percent, probability } from '../../support/format.js';
import { aggregateFolds, computeMetrics, type Fold } from '../../walk-forward/index.js';
import { alwaysLongReturns } from '../benchmarks.js';
import { insightOver, profitsOver, warningsOver } from '../fold-details.js';
import { type Finalist, judgeFolds } from '../judgement.js';
import type { Run } from '../run.js';
import { spanOf } from '../split.js';

export type { Finalist };

const FILE = 'validation.json';
const FEW_FILLS = 30;
/** Trials of equal merit give about 0.5, so only a figure well above that is a sign. */
const HIGH_PBO = 0.7;
const FEWEST_TRIALS_FOR_PBO = 10;

interface SeedResult {
  seed: number;
  folds: { fold: Fold; job: Job; result: JobResult }[];
  returns: Float64Array;
  sharpe: number | null;
}

async function retrain(run: Run, params: StrategyParams): Promise<SeedResult[]> {
  const { development: market, executor, settings, signal } = run;
  const learner = run.learner.contest?.learnerFor(params) ?? run.learner;
  // The search trained with `settings.seed`, and its winner may owe that seed some luck.
  const count = learner.takesSeed ? settings.validation.seeds : 1;
  const seeds = Array.from({ length: count }, (_, index) => settings.seed + 1 + index);
  const jobs = seeds.flatMap((seed) =>
    run.folds.map((fold) => ({
      ...jobFor(settings, { params, fold, seed }),
      inSample: true,
      detailed: true,
    })),
  );
  const results: JobResult[] = [];
  for await (const result of resultsInOrder(jobs, { executor, market, signal })) {
    run.emit({ type: 'progress', step: 'validate', fraction: results.push(result) / jobs.length });
  }
  return seeds.map((seed, turn) => {
    const folds = run.folds.map((fold, index) => {
      const place = turn * run.folds.length + index;
      return { fold, job: jobs[place] as Job, result: results[place] as JobResult };
    });
    const returns = joined(folds.map(({ result }) => result.returns));
    return { seed, folds, returns, sharpe: computeMetrics(returns, market.periodsPerYear).sharpe };
  });
}

/** Of an even number, the worse of the middle two. */
function medianSeed(seeds: readonly SeedResult[]): SeedResult {
  const ranked = seeds.toSorted((a, b) => (a.sharpe ?? 0) - (b.sharpe ?? 0));
  return ranked[(ranked.length - 1) >> 1] as SeedResult;
}

function describeFold({ development: bars }: Run, fold: Fold, result: JobResult): FoldRecord {
  const gap = (range: Fold['purge']): FoldRecord['purge'] =>
    range.end > range.start ? spanOf(bars, range) : null;
  return {
    train: spanOf(bars, fold.train),
    purge: gap(fold.purge),
    embargo: gap(fold.embargo),
    test: spanOf(bars, fold.test),
    metrics: computeMetrics(result.returns, bars.periodsPerYear),
    inSampleSharpe: result.inSampleSharpe,
    fills: result.fills,
  };
}

function warningsAbout(
  { folds, seeds, sharpe }: Omit<ValidationRecord, 'warnings'>,
  { pbo, trials }: Finalist,
): string[] {
  const fills = folds.reduce((sum, fold) => sum + fold.fills, 0);
  const losing = folds.filter(({ metrics }) => (metrics.totalReturn ?? 0) < 0).length;
  const sharpes = seeds.map((seed) => seed.sharpe ?? 0);
  const [worst, best] = [Math.min(...sharpes), Math.max(...sharpes)];
  const profitable = (sharpe ?? 0) > 0;
  return [
    fills < FEW_FILLS && `The out-of-sample figures rest on ${counted(fills, 'fill')} only.`,
    profitable &&
      losing * 2 >= folds.length &&
      `${losing} of ${counted(folds.length, 'fold')} lost money: the result rests on a few periods.`,
    best > 0 &&
      best - worst > Math.abs(sharpe ?? 0) &&
      `Seeds disagree: their Sharpe ratios run from ${fixed(worst)} to ${fixed(best)}.`,
    trials >= FEWEST_TRIALS_FOR_PBO &&
      (pbo ?? 0) > HIGH_PBO &&
      `The probability of backtest overfitting is ${percent(pbo, 0)}: trials that led in one half of the data mostly trailed in the other.`,
  ].filter((warning) => warning !== false);
}

async function measure(run: Run, finalist: Finalist): Promise<ValidationRecord> {
  const { development: bars, folder } = run;
  const { sizing } = run.settings;
  const { periodsPerYear } = bars;
  const seeds = await retrain(run, finalist.params);
  const gated = medianSeed(seeds);
  const range = { start: bars.length - gated.returns.length, end: bars.length };
  const buyAndHold = buyAndHoldReturns(bars).subarray(range.start);
  const benchmark = await alwaysLongReturns(run, bars, range);
  const details = gated.folds.flatMap(({ result }) => result.detail ?? []);
  const folds = gated.folds.map(({ fold, result }) => describeFold(run, fold, result));

  const benchmarks = [buyAndHold, ...(benchmark ? [benchmark] : [])] as const;
  const { warnings, ...judgement } = await judgeFolds(run, finalist, gated.folds, benchmarks);

  const record = {
    ...judgement,
    sharpe: gated.sharpe,
    span: spanOf(bars, range),
    metrics: computeMetrics(gated.returns, periodsPerYear),
    buyAndHold: computeMetrics(buyAndHold, periodsPerYear),
    ...(benchmark && {
      portfolio: {
        instruments: profitsOver(details),
        benchmark: computeMetrics(benchmark, periodsPerYear),
      },
    }),
    insight: insightOver(details),
    folds,
    sharpeOfSharpes: aggregateFolds(folds.map(({ metrics }) => metrics)).sharpeOfSharpes,
    seeds: seeds.map(({ seed, sharpe }) => ({ seed, sharpe, gated: seed === gated.seed })),
  };
  const gross = joined(details.map((detail) => detail.gross));
  const weights = joined(gated.folds.map(({ result }) => result.weights));
  await folder.writeSeries('validation-returns', gated.returns);
  await folder.writeSeries('validation-weights', weights);
  if (benchmark) {
    await folder.writeSeries('validation-gross', gross);
    await folder.writeSeries(
      'validation-turnover',
      joined(details.map(({ turnover }) => turnover)),
    );
    await folder.writeSeries('validation-benchmark', benchmark);
  }
  return {
    ...record,
    warnings: [
      ...warnings,
      ...warningsAbout(record, finalist),
      ...(sizing ? leverageWarnings(sizing, gross, record.metrics.annualVolatility) : []),
      ...warningsOver(details),
    ],
  };
}

/** Step 4. A run is measured once: repeating it reads the stored figures, under its own waivers. */
export async function validate(run: Run, finalist: Finalist): Promise<ValidationRecord> {
  const { folder, settings } = run;
  const measured = folder.has(FILE)
    ? await folder.read<ValidationRecord>(FILE)
    : await measure(run, finalist);
  await folder.write(FILE, {
    ...measured,
    checks: withWaivers(measured.checks, settings.gate.waive),
  });
  const record = await folder.read<ValidationRecord>(FILE);
  const summary = `${counted(record.folds.length, 'fold')} x ${counted(record.seeds.length, 'seed')}; Sharpe ${fixed(record.sharpe)}, deflated ${probability(record.deflatedSharpe)}`;
  run.emit({ type: 'step', step: 'validate', summary });
  return record;
}
