import type { StrategyParams } from '../backtest/index.js';
import { AxonError } from '../errors.js';
import type { PortfolioOptions } from '../model/index.js';
import { withoutUndefined } from '../runs/settings.js';
import type { FitRequest, LearnerSettings } from './learner.js';

/** Parts a trial's parameters into what every portfolio model has, and the learner's own. */
export function portfolioOptions(
  { env, features, sizing: given }: LearnerSettings,
  request: Pick<FitRequest, 'account' | 'params'>,
): { options: PortfolioOptions; params: StrategyParams } {
  const [unusable] = Object.keys(env);
  if (unusable !== undefined) {
    throw new AxonError(
      'INVALID_OPTION',
      `Option env.${unusable} is for a policy that chooses its own weight in one instrument. This strategy is sized by volatility: use sizing (--long-only, --max-leverage) and features instead.`,
    );
  }
  const { cash, costs, instrument } = request.account;
  const { smoothing, band, neutral, ...params } = request.params;
  // A trial may add this limit to the run's, and never lifts one.
  const sizing = neutral ? { ...given, neutral } : given;
  // The core checks the three parameters' types.
  const options = { features, sizing, smoothing, band, cash, costs, instrument };
  return { options: withoutUndefined(options) as PortfolioOptions, params };
}
