import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { BacktestEngine } from '../backtest/index.js';
import { conclude } from '../gate/verdict.js';
import { type ModelRegistry, openRegistry } from '../registry/index.js';
import { renderRunReport } from '../report/run-report.js';
import { buyAndHoldLevels } from '../runs/buy-and-hold.js';
import { loadRun } from '../runs/past-runs.js';
import type { RunRecord, RunSeries, ValidationRecord } from '../runs/record.js';
import { FORMAT_VERSION } from '../runs/run-folder.js';
import type { RunSettings } from '../runs/settings.js';
import { writeAtomic } from '../support/files.js';
import { counted } from '../support/format.js';
import { version } from '../version.js';
import type { PipelineOptions } from './options.js';
import { planRun, type Run, withRun } from './run.js';
import { backtestHoldout, type HoldoutOutcome } from './steps/holdout.js';
import { exportStrategy, register } from './steps/publish.js';
import { search } from './steps/search.js';
import { trainBaselineBeside, trainingCurves } from './steps/train.js';
import { validate } from './steps/validate.js';

/** A finished run, and the folder that holds its files. */
export interface PipelineResult extends RunRecord {
  runDir: string;
}

/** The commit of the user's own project, if the working folder is in one. */
async function gitCommit(): Promise<string | null> {
  try {
    return (await promisify(execFile)('git', ['rev-parse', '--verify', 'HEAD'])).stdout.trim();
  } catch {
    return null;
  }
}

/** The engine owns the defaults, so an empty one is asked for them. */
function accountInForce({ cash, costs }: RunSettings): RunRecord['account'] {
  const result = new BacktestEngine({ cash, costs }).result();
  return { cash: result.initialCash, costs: result.costs };
}

async function holdoutWarnings({ market, data, trialCount }: Run): Promise<string[]> {
  const { start, end } = data.holdout;
  // Trimming or resampling moves the split a little, so the holdout's first tenth does not count.
  const readers = await trialCount.readersOf(
    market.time[start + Math.floor((end - start) / 10)] as number,
  );
  if (readers === 0) return [];
  return [
    `${counted(readers, 'other run')} already read this data's holdout. Each look makes it a weaker test; only newer bars renew it.`,
  ];
}

function gatedSeed({ seeds }: ValidationRecord): number {
  return seeds.find(({ gated }) => gated)?.seed ?? 0;
}

async function writeReport(
  run: Run,
  record: RunRecord,
  holdout: HoldoutOutcome | null,
): Promise<void> {
  const { folder } = run;
  const market = holdout ? run.market : run.development;
  const series: RunSeries = {
    time: market.time,
    close: buyAndHoldLevels(market),
    validation: {
      returns: await folder.readSeries('validation-returns'),
      weights: await folder.readSeries('validation-weights'),
      ...(record.validation.portfolio && {
        gross: await folder.readSeries('validation-gross'),
        turnover: await folder.readSeries('validation-turnover'),
        benchmark: await folder.readSeries('validation-benchmark'),
      }),
    },
    holdout: holdout?.result ?? null,
    holdoutBenchmark: holdout?.benchmark ?? undefined,
    training: await trainingCurves(run),
  };
  await writeAtomic(run.folder.path('report.html'), renderRunReport(record, series));
}

async function wasRegistered({ folder }: Run): Promise<boolean> {
  return folder.has('run.json') && (await loadRun(folder.root)).model !== null;
}

async function runSteps(
  run: Run,
  registry: ModelRegistry,
  options: PipelineOptions,
): Promise<PipelineResult> {
  // What an earlier `keepGoing` has registered stays part of this run.
  const keepGoing = options.keepGoing || (await wasRegistered(run));

  const { winner, record: searchRecord, warnings } = await trainBaselineBeside(run, search);
  const validation = await validate(run, winner);
  const holdout =
    keepGoing || conclude(validation, null).verdict === 'passed'
      ? await backtestHoldout(run, winner.params, gatedSeed(validation))
      : null;

  const record: RunRecord = {
    formatVersion: FORMAT_VERSION,
    id: run.id,
    name: run.name,
    axonVersion: version,
    finishedAt: new Date().toISOString(),
    command: options.command ?? null,
    gitCommit: await gitCommit(),
    ...conclude(validation, holdout?.record ?? null),
    warnings: [
      ...warnings,
      ...validation.warnings,
      ...(holdout ? [...holdout.warnings, ...(await holdoutWarnings(run))] : []),
    ],
    steps: ['data', 'train', 'search', 'validate'],
    settings: run.settings,
    account: accountInForce(run.settings),
    data: run.data,
    search: searchRecord,
    learner: String((run.learner.contest && winner.params.learner) ?? run.settings.strategy),
    bestParams: winner.params,
    validation,
    backtest: holdout?.record ?? null,
    exports: [],
    model: null,
  };
  if (holdout) record.steps.push('backtest');
  if (holdout && (keepGoing || record.verdict === 'passed')) {
    const saved = await exportStrategy(run, holdout);
    record.exports = saved.exports;
    record.warnings.push(...saved.warnings);
    const promote = options.promote ?? false;
    record.model = await register(run, record, { registry, saved, promote });
    record.steps.push('export', 'register');
  }
  await writeReport(run, record, holdout);
  await run.folder.write('run.json', record);
  return { ...record, runDir: run.folder.root };
}

/**
 * Takes bars through the seven steps: data, train, search, validate, backtest, export, register.
 * A rejection is a result, not an error. The same data and settings resume the same run.
 */
export async function runPipeline(options: PipelineOptions): Promise<PipelineResult> {
  const plan = await planRun(options);
  const registry = openRegistry(options.registry ?? join(plan.home, 'registry'));
  // A registry that cannot be reached should say so before the training, not after it.
  await registry.getProduction(plan.name);
  return withRun(plan, (run) => runSteps(run, registry, options));
}
