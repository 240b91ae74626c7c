import type { StrategyParams } from '../../backtest/index.js';
import type { Fitted } from '../../learners/learner.js';
import type { TrainingCurve } from '../../runs/record.js';
import { accountOf } from '../../runs/settings.js';
import { readBytes } from '../../support/files.js';
import type { PipelineEvent } from '../options.js';
import type { Run } from '../run.js';

const TRAININGS = {
  baseline: { stem: 'baseline', step: 'train' },
  final: { stem: 'model', step: 'backtest' },
} as const;

/** Fits on all development bars. What the run's folder already holds is not trained again. */
export function fitOnce(
  run: Run,
  training: { name: TrainingCurve['name']; params: StrategyParams; seed: number; threads: number },
): Promise<Fitted> {
  const { development: market, folder, learner, settings, signal } = run;
  const { name, ...request } = training;
  const { stem, step } = TRAININGS[name];
  return learner.fit({
    ...request,
    market,
    train: { start: 0, end: market.length },
    account: accountOf(settings),
    signal,
    keep: { modelFile: folder.path(`${stem}.zip`), logFile: folder.path(`${stem}.log`) },
    onProgress: (fraction) => run.emit({ type: 'progress', step, fraction }),
  });
}

async function trainBaseline(run: Run): Promise<void> {
  const { params, seed } = run.settings;
  const training = { name: 'baseline', params, seed, threads: 1 } as const;
  const { summary } = await run.threads.run(() => fitOnce(run, training), { signal: run.signal });
  run.emit({ type: 'step', step: 'train', summary });
}

/**
 * Step 2, on one thread, beside the `next` step, which needs nothing of it: whole trainings side by
 * side use the cores better than one split up. Events keep the steps' order, and a failure of
 * either stops the other.
 */
export async function trainBaselineBeside<T>(run: Run, next: (run: Run) => Promise<T>): Promise<T> {
  const failure = new AbortController();
  const fail = (error: unknown): void => failure.abort(error);
  const signal = run.signal ? AbortSignal.any([run.signal, failure.signal]) : failure.signal;
  let heldBack: PipelineEvent[] | undefined = [];
  const emit: Run['emit'] = (event) => (heldBack ? void heldBack.push(event) : run.emit(event));

  const baseline = trainBaseline({ ...run, signal }).then(() => {
    const events = heldBack ?? [];
    heldBack = undefined;
    for (const event of events) run.emit(event);
  });
  const outcome = next({ ...run, signal, emit });
  await Promise.all([baseline.catch(fail), outcome.catch(fail)]);
  failure.signal.throwIfAborted();
  return outcome;
}

export async function trainingCurves({ folder }: Run): Promise<TrainingCurve[]> {
  const curves: TrainingCurve[] = [];
  for (const name of ['baseline', 'final'] as const) {
    const { stem } = TRAININGS[name];
    const log = `${stem}.log`;
    if (!folder.has(log) || !folder.has(`${stem}.zip`)) continue;
    const lines = (await readBytes(folder.path(log))).toString().split('\n').filter(Boolean);
    curves.push({ name, points: lines.map((line) => JSON.parse(line)) });
  }
  return curves;
}
