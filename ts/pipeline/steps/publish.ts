import { basename } from 'node:path';
import type { StrategyParams } from '../../backtest/index.js';
import { EXPORT_FORMATS } from '../../export/encode.js';
import { exportModel } from '../../export/index.js';
import type { ModelRegistry } from '../../registry/index.js';
import type { Model } from '../../rl/index.js';
import { readBytes, sha256, writeAtomic } from '../../support/files.js';
import type { RegisteredModel, RunRecord } from '../record.js';
import type { Run } from '../run.js';
import type { HoldoutOutcome } from './holdout.js';

type Exports = RunRecord['exports'];

async function exportPolicy({ folder }: Run, model: Model): Promise<Exports> {
  const exports: Exports = [];
  for (const format of EXPORT_FORMATS) {
    const file = `model.${format}`;
    const written = await exportModel(model, { format, path: folder.path(file) });
    exports.push({ file, sha256: written.sha256 });
  }
  return exports;
}

async function exportRule(
  { approach, folder, settings }: Run,
  params: StrategyParams,
  { initialCash: cash, costs }: HoldoutOutcome['result'],
): Promise<Exports> {
  const files = ['strategy.json'];
  let { strategy } = settings;
  if (approach.module) {
    // The prefix keeps a user's file name from being one of the run's own.
    const copy = `strategy.${basename(strategy)}`;
    // The text that was tested, whatever the file holds by now.
    await writeAtomic(folder.path(copy), approach.module.source);
    files.push(copy);
    strategy = `./${copy}`;
  }
  const { instrument } = settings;
  await folder.write('strategy.json', { strategy, params, cash, costs, instrument });
  return Promise.all(
    files.map(async (file) => ({ file, sha256: sha256(await readBytes(folder.path(file))) })),
  );
}

/** Step 6. */
export async function exportStrategy(
  run: Run,
  params: StrategyParams,
  { model, result }: HoldoutOutcome,
): Promise<Exports> {
  const exports = model ? await exportPolicy(run, model) : await exportRule(run, params, result);
  const files = exports.map(({ file }) => file).join(', ');
  const summary = model ? `${files}; each agrees with the native policy` : files;
  run.emit({ type: 'step', step: 'export', summary });
  return exports;
}

/** Step 7. The run's id is the key, so a repeated run finds its version and adds none. */
export async function register(
  run: Run,
  record: RunRecord,
  target: { registry: ModelRegistry; model: Model | undefined; promote: boolean },
): Promise<RegisteredModel> {
  const { registry, model, promote } = target;
  const { validation, backtest, verdict } = record;
  const files = [
    ...(model ? ['model.zip'] : []),
    ...record.exports.map(({ file }) => file),
    'validation.json',
    'backtest.json',
  ];
  const paths = files.map((file) => run.folder.path(file));
  let registered = await registry.register(run.name, paths, {
    description: record.summary,
    metrics: {
      sharpe: validation.sharpe,
      deflatedSharpe: validation.deflatedSharpe,
      deflatedAlpha: validation.deflatedAlpha,
      trials: validation.trials,
      holdoutReturn: backtest?.metrics.totalReturn ?? null,
      holdoutSharpe: backtest?.sharpe ?? null,
      holdoutMaxDrawdown: backtest?.maxDrawdown ?? null,
    },
    hyperparameters: { ...record.settings, params: record.bestParams },
    dataHash: record.data.hash,
    gitCommit: record.gitCommit,
    tags: { run: run.id },
    verdict,
    idempotencyKey: run.id,
  });
  if (promote && verdict === 'passed') {
    registered = await registry.transitionStage(run.name, registered.version, 'production');
  } else if (promote) {
    run.emit({ type: 'notice', message: 'Not promoted, because the gate rejected it.' });
  }
  const { name, version, stage } = registered;
  const summary = `${name} version ${version}, in ${stage}${verdict === 'rejected' ? ', marked rejected' : ''}`;
  run.emit({ type: 'step', step: 'register', summary });
  return { name, version, stage, weightsSha256: model?.weightsSha256 ?? null };
}
