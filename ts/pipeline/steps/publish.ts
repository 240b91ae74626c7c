import { marketTags } from '../../data/cadence.js';
import type { SavedStrategy } from '../../learners/learner.js';
import type { ModelRegistry } from '../../registry/index.js';
import type { RegisteredModel, RunRecord } from '../../runs/record.js';
import { accountOf } from '../../runs/settings.js';
import type { Run } from '../run.js';
import type { HoldoutOutcome } from './holdout.js';

/** Step 6. */
export async function exportStrategy(
  run: Run,
  { fitted, result }: HoldoutOutcome,
): Promise<SavedStrategy> {
  const { initialCash: cash, costs } = result;
  const saved = await fitted.save(run.folder, accountOf({ ...run.settings, cash, costs }));
  run.emit({ type: 'step', step: 'export', summary: saved.summary });
  return saved;
}

/** Step 7. The run's id is the key, so a repeated run finds its version and adds none. */
export async function register(
  run: Run,
  record: RunRecord,
  target: { registry: ModelRegistry; saved: SavedStrategy; promote: boolean },
): Promise<RegisteredModel> {
  const { registry, saved, promote } = target;
  const { validation, backtest, verdict } = record;
  const files = [...saved.files, 'validation.json', 'backtest.json'];
  const paths = files.map((file) => run.folder.path(file));
  let registered = await registry.register(run.name, paths, {
    description: record.summary,
    metrics: {
      sharpe: validation.sharpe,
      deflatedSharpe: validation.deflatedSharpe,
      deflatedAlpha: validation.deflatedAlpha,
      trials: validation.trials,
      volatility: validation.metrics.annualVolatility,
      periodsPerYear: record.data.periodsPerYear,
      validationBars: validation.span.end - validation.span.start,
      holdoutReturn: backtest?.metrics.totalReturn ?? null,
      holdoutSharpe: backtest?.sharpe ?? null,
      holdoutMaxDrawdown: backtest?.maxDrawdown ?? null,
    },
    hyperparameters: { ...record.settings, params: record.bestParams },
    dataHash: record.data.hash,
    gitCommit: record.gitCommit,
    tags: {
      run: run.id,
      learner: record.learner,
      ...marketTags(run.market),
      dataBars: String(record.data.bars),
      dataUntil: record.data.holdout.to,
    },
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
  return { name, version, stage, weightsSha256: saved.weightsSha256 };
}
