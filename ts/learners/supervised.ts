import { asUniverse } from '../data/market.js';
import { AxonError } from '../errors.js';
import type { SearchSpace } from '../hpo/index.js';
import { fit, type LearnerKind, prepare, type TreesOptions } from '../learn/fit.js';
import type { FitRequest, Learner, LearnerSettings } from './learner.js';
import { type ModelTraining, modelLearner } from './model-learner.js';
import { portfolioOptions } from './portfolio-options.js';

/** What decides the result after costs, whatever the kind of model. */
export const TRADING_SPACE = {
  horizon: { type: 'choice', values: [1, 2, 5, 10, 21, 63] },
  smoothing: { type: 'choice', values: [0, 1, 2, 5, 10] },
  band: { type: 'uniform', low: 0.05, high: 0.5 },
  neutral: { type: 'choice', values: [false, true] },
} as const satisfies SearchSpace;

/** A short label serves slow edges too: it overlaps less, so the same bars hold more evidence. */
export const WEEKLY = { horizon: 5, smoothing: 1, band: 0.2, neutral: false };
export const MONTHLY = { horizon: 21, smoothing: 5, band: 0.1, neutral: false };
export const NEXT_BAR = { horizon: 1, smoothing: 0, band: 0.2, neutral: false };
/** A model sees one row, so it cannot tell that its forecasts add up to a bet on the whole market. */
export const HEDGED = { ...WEEKLY, neutral: true };

/** Options of a fit that are the run's to give, and no trial's. */
const RESERVED = [
  'start',
  'end',
  'signal',
  'seed',
  'threads',
  'features',
  'sizing',
  'cash',
  'costs',
  'instrument',
];

/** A learner that fits labels: the scaled returns over a horizon. */
export function supervisedLearner(
  kind: LearnerKind,
  settings: LearnerSettings,
  own: Omit<ModelTraining, 'check' | 'train'>,
): Learner {
  function optionsOf(request: FitRequest): TreesOptions {
    const { options, params } = portfolioOptions(settings, request);
    const reserved = RESERVED.find((name) => name in params);
    if (reserved) {
      throw new AxonError(
        'INVALID_OPTION',
        `\`${reserved}\` is no parameter of ${kind}. Set it for the whole run.`,
      );
    }
    return { ...options, ...params, ...(own.takesSeed && { seed: request.seed }) };
  }
  const { neutral, longOnly } = settings.sizing ?? {};
  const { neutral: _, ...unhedged } = own.space;
  const mayHedge = neutral === undefined && !longOnly;
  return modelLearner({
    ...own,
    spaceOn: (market) => (mayHedge && asUniverse(market).symbols.length > 1 ? own.space : unhedged),
    check: async (request) => void prepare(kind, request.market, optionsOf(request)),
    train(request) {
      const { market, train, threads, signal } = request;
      const run = { start: train.start, end: train.end, threads, signal };
      return fit(kind, market, { ...optionsOf(request), ...run });
    },
  });
}
