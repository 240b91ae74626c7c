import { AxonError } from '../errors.js';
import { loadStudy, type TrialResult } from '../hpo/index.js';
import { jobFor } from '../jobs/job.js';
import { jobRunner } from '../jobs/run-job.js';
import type { Plan } from './run.js';

const MOST_TRIALS_REPLAYED = 4;

/** Whether these parameters earn now, fold for fold, exactly what the stored series says. */
async function repeats(
  plan: Plan,
  series: string,
  params: TrialResult['params'],
  seed: number,
): Promise<boolean> {
  const { folder, folds, learner, settings, development, signal } = plan;
  const stored = await folder.readSeries(series);
  let offset = 0;
  for (const fold of folds) {
    // A pruned trial has the first folds only.
    if (offset === stored.length) break;
    const job = jobFor(settings, { params: { ...settings.params, ...params }, fold, seed });
    const { returns } = await jobRunner(learner)(job, development, signal);
    if (returns.some((value, bar) => value !== stored[offset + bar])) return false;
    offset += returns.length;
  }
  return true;
}

/** The best trial, and a few more from all over the search. */
async function trialsToReplay({ folder }: Plan): Promise<TrialResult[]> {
  if (!folder.has('study.log')) return [];
  const { trials, best } = await loadStudy(folder.path('study.log'));
  const scored = trials.filter(({ number }) => folder.hasSeries(`trial-${number}`));
  const stride = Math.ceil(scored.length / (MOST_TRIALS_REPLAYED - 1));
  return scored.filter(({ number }, place) => number === best?.number || place % stride === 0);
}

/**
 * Whether the work in a run's folder is still the work of its strategy. A user's code can read a
 * file, the environment or a package, none of which its hash covers, so it is asked to decide again.
 */
export async function decidesAsBefore(plan: Plan): Promise<boolean> {
  const { folder, learner, settings } = plan;
  if (learner.codeHash === undefined) return true;
  try {
    const trials = await trialsToReplay(plan);
    for (const { number, params } of trials) {
      if (!(await repeats(plan, `trial-${number}`, params, settings.seed))) return false;
    }
    // A validation without a search has its parameters in its settings.
    if (trials.length > 0 || !folder.hasSeries('validation-returns')) return true;
    return await repeats(plan, 'validation-returns', {}, settings.seed);
  } catch (error) {
    if (error instanceof AxonError && error.code === 'STRATEGY_FAILED') return false;
    throw error;
  }
}
