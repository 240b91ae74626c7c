import type { StrategyParams } from '../../backtest/index.js';
import { loadModel } from '../../inference/index.js';
import type { Model } from '../../rl/index.js';
import { readBytes } from '../../support/files.js';
import { counted } from '../../support/format.js';
import { createLearner } from '../jobs/run-job.js';
import type { PipelineEvent } from '../options.js';
import type { TrainingCurve } from '../record.js';
import type { Run } from '../run.js';
import { accountOf, policyCandidate } from '../settings.js';

const TRAININGS = {
  baseline: { stem: 'baseline', step: 'train' },
  final: { stem: 'model', step: 'backtest' },
} as const;

/** Trains on all development bars, unless the run's folder already holds that model. */
export async function trainOnce(
  run: Run,
  training: { name: TrainingCurve['name']; params: StrategyParams; seed: number; threads: number },
): Promise<Model> {
  const { development: bars, folder, settings, signal } = run;
  const { name, params, seed, threads } = training;
  const { stem, step } = TRAININGS[name];
  const file = `${stem}.zip`;
  if (folder.has(file)) return loadModel(folder.path(file));

  const account = accountOf(settings);
  const learner = createLearner(policyCandidate(settings, params), {
    bars,
    account,
    seed,
    threads,
  });
  const logFile = folder.path(`${stem}.log`);
  await learner.learn({
    timesteps: settings.timesteps,
    logFile,
    signal,
    onProgress: ({ timesteps }) => {
      run.emit({ type: 'progress', step, fraction: Math.min(timesteps / settings.timesteps, 1) });
    },
  });
  const { model } = learner;
  await model.save(folder.path(file));
  return model;
}

async function trainBaseline(run: Run): Promise<void> {
  const { params, seed, timesteps } = run.settings;
  let summary = 'a rule has no weights to train';
  if (!run.approach.rule) {
    const training = { name: 'baseline', params, seed, threads: 1 } as const;
    await run.threads.run(() => trainOnce(run, training), { signal: run.signal });
    summary = `a baseline policy, ${counted(timesteps, 'step')}`;
  }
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
