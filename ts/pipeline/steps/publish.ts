import { marketTags } from '../../data/cadence.js';
import { Universe } from '../../data/index.js';
import type { SavedStrategy } from '../../learners/learner.js';
import type { ModelRegistry, ModelVersion } from '../../registry/index.js';
import type { RegisteredModel, RunRecord } from '../../runs/record.js';
import { type Account, accountOf } from '../../runs/settings.js';
import { EVIDENCE_FILES, whyWithdrawn } from '../promotion.js';
import type { Run } from '../run.js';
import { columnTags } from '../same-market.js';
import type { HoldoutOutcome } from './holdout.js';

/** A universe's own lots, multipliers and costs were tested too, so a version must trade by them. */
function instrumentTerms({ market, settings }: Run): Pick<Account, 'instruments'> {
  const table = market instanceof Universe ? market.instrumentTable : {};
  const instruments = { ...table, ...settings.instruments };
  return Object.keys(instruments).length > 0 ? { instruments } : {};
}

/** Step 6. */
export async function exportStrategy(
  run: Run,
  { fitted, result }: HoldoutOutcome,
): Promise<SavedStrategy> {
  const { initialCash: cash, costs } = result;
  const saved = await fitted.save(
    run.folder,
    accountOf({ ...run.settings, ...instrumentTerms(run), cash, costs }),
  );
  run.emit({ type: 'step', step: 'export', summary: saved.summary });
  return saved;
}

async function promoted(
  { emit }: Run,
  registry: ModelRegistry,
  version: ModelVersion,
): Promise<ModelVersion> {
  if (version.verdict !== 'passed') {
    emit({ type: 'notice', message: 'Not promoted, because the gate rejected it.' });
    return version;
  }
  const withdrawn = await whyWithdrawn(registry, version);
  if (!withdrawn) return registry.transitionStage(version.name, version.version, 'production');
  const message = `Not promoted, because ${withdrawn}. To overrule that, use \`axon registry promote\` on version ${version.version}.`;
  emit({ type: 'notice', message });
  return version;
}

/** Step 7. The run's id is the key, so a repeated run finds its version and adds none. */
export async function register(
  run: Run,
  record: RunRecord,
  target: { registry: ModelRegistry; saved: SavedStrategy; promote: boolean },
): Promise<RegisteredModel> {
  const { registry, saved, promote } = target;
  const { validation, backtest, verdict } = record;
  const files = [...saved.files, ...EVIDENCE_FILES];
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
    hyperparameters: { ...record.settings, ...instrumentTerms(run), params: record.bestParams },
    dataHash: record.data.hash,
    gitCommit: record.gitCommit,
    tags: {
      run: run.id,
      learner: record.learner,
      ...marketTags(run.market),
      ...columnTags(run.market),
      dataBars: String(record.data.bars),
      dataUntil: record.data.holdout.to,
    },
    verdict,
    caveats: record.caveats,
    idempotencyKey: run.id,
  });
  if (promote) registered = await promoted(run, registry, registered);
  const { name, version, stage } = registered;
  const summary = `${name} version ${version}, in ${stage}${verdict === 'rejected' ? ', marked rejected' : ''}`;
  run.emit({ type: 'step', step: 'register', summary });
  return { name, version, stage, weightsSha256: saved.weightsSha256 };
}
