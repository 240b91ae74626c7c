import { dimensionOf } from '../hpo/space.js';
import { accountOf } from '../runs/settings.js';
import type { Plan } from './run.js';

/**
 * Sets up one trial without training it, so that a bad option fails before any work. Parts of a
 * space may be invalid, so its middle and both ends are tried.
 */
export async function checkOptions({
  learner,
  space,
  settings,
  development: market,
  folds: [first],
}: Pick<Plan, 'learner' | 'space' | 'settings' | 'development' | 'folds'>): Promise<void> {
  if (!first) return;
  const request = { market, train: first.train, account: accountOf(settings), seed: 0, threads: 1 };
  const failures: unknown[] = [];
  for (const position of [0.5, 1, 0]) {
    const params = { ...settings.params };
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
