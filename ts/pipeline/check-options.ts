import { BacktestEngine } from '../backtest/index.js';
import { dimensionOf } from '../hpo/space.js';
import { accountOf } from '../runs/settings.js';
import type { Plan } from './run.js';
import type { Entrant } from './search/entrants.js';

type Subject = Pick<Plan, 'learner' | 'entrants' | 'settings' | 'development' | 'folds'>;

/**
 * Sets up one trial without training it, so that a bad option fails before any work. Parts of a
 * space may be invalid, so its middle and both ends are tried.
 */
async function checkEntrant(plan: Subject, { space, fixed }: Entrant): Promise<void> {
  const { learner, settings, development: market, folds } = plan;
  const train = folds[0]?.train ?? { start: 0, end: market.length };
  const request = { market, train, account: accountOf(settings), seed: 0, threads: 1 };
  const failures: unknown[] = [];
  for (const position of [0.5, 1, 0]) {
    const params = { ...fixed };
    for (const [name, distribution] of Object.entries(space)) {
      params[name] = dimensionOf(name, distribution).valueAt(position);
    }
    try {
      return await learner.check({ ...request, params });
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures[0];
}

export async function checkOptions(plan: Subject): Promise<void> {
  // A learner's own check reads only the part of the account that it trains with.
  new BacktestEngine(accountOf(plan.settings));
  for (const entrant of plan.entrants) await checkEntrant(plan, entrant);
}
