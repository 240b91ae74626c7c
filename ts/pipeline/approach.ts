import { loadStrategy, RULE_SPACES, type StrategyParams } from '../backtest/index.js';
import { isRuleName, type RuleName } from '../backtest/rules.js';
import type { Bars } from '../data/index.js';
import { type Distribution, PPO_SPACE, type SearchSpace } from '../hpo/index.js';
import { dimensionOf, searchSpaceSchema } from '../hpo/space.js';
import { parseOptions } from '../support/options.js';
import type { Fold } from '../walk-forward/index.js';
import type { Job, RunJob } from './jobs/job.js';
import { createLearner, type Tradable, testOnFold, tradeRange } from './jobs/run-job.js';
import { hashModule } from './module-hash.js';
import { accountOf, POLICY, policyCandidate, type RunSettings, withoutKeys } from './settings.js';
import { checkModulePath } from './strategy-name.js';

/** What sets a policy, a built-in rule and a user's module apart. The steps treat them alike. */
export interface Approach {
  /** The parameters that the settings leave open. */
  space: SearchSpace;
  candidate(params: StrategyParams): Job['candidate'];
  /** Absent for a policy, which has to be trained first. */
  rule?(params: StrategyParams): Promise<Tradable>;
  /** A user's code stays on this machine, and its text is part of the run's identity. */
  module?: { source: string; hash: string; importsFiles: boolean; runJob: RunJob };
}

function policy(settings: RunSettings): Approach {
  return {
    space: withoutKeys<Distribution>(settings.search.space ?? PPO_SPACE, settings.ppo),
    candidate: (params) => policyCandidate(settings, params),
  };
}

function builtInRule(settings: RunSettings, name: RuleName): Approach {
  return {
    space: settings.search.space ?? RULE_SPACES[name],
    candidate: (params) => ({ kind: 'rule', name, params }),
    rule: async (params) => ({ strategy: name, params }),
  };
}

async function userModule(settings: RunSettings, path: string): Promise<Approach> {
  const loaded = await loadStrategy(path);
  const rule: Approach['rule'] = async (params) => ({
    strategy: await loaded.create(params),
    params,
  });
  const runJob: RunJob = (job, bars, signal) => {
    const { params } = job.candidate as { params: StrategyParams };
    return testOnFold(() => rule(params), job, bars, signal);
  };
  return {
    space: settings.search.space ?? parseOptions(searchSpaceSchema, loaded.space ?? {}, path),
    candidate: (params) => ({ kind: 'rule', name: 'module', params }),
    rule,
    module: { source: loaded.source, ...(await hashModule(path)), runJob },
  };
}

export async function createApproach(settings: RunSettings): Promise<Approach> {
  const { strategy } = settings;
  let approach: Approach;
  if (strategy === POLICY) approach = policy(settings);
  else if (isRuleName(strategy)) approach = builtInRule(settings, strategy);
  else approach = await userModule(settings, checkModulePath(strategy, [POLICY]));
  return { ...approach, space: withoutKeys(approach.space, settings.params) };
}

export function jobFor(
  { approach, settings }: { approach: Approach; settings: RunSettings },
  { params, fold, seed }: { params: StrategyParams; fold: Fold; seed: number },
): Job {
  const { train, test } = fold;
  return { candidate: approach.candidate(params), account: accountOf(settings), train, test, seed };
}

/**
 * Sets up one trial without training it, so that a bad option fails before any work. Parts of a
 * space may be invalid, so its middle and both ends are tried.
 */
export async function rehearse(
  approach: Approach,
  settings: RunSettings,
  bars: Bars,
): Promise<void> {
  const account = accountOf(settings);
  const failures: unknown[] = [];
  for (const position of [0.5, 1, 0]) {
    const params = { ...settings.params };
    for (const [name, distribution] of Object.entries(approach.space)) {
      params[name] = dimensionOf(name, distribution).valueAt(position);
    }
    try {
      if (approach.rule) {
        const range = { start: 0, end: 2 };
        await tradeRange(await approach.rule(params), { bars, account, range });
      } else {
        createLearner(policyCandidate(settings, params), { bars, account, seed: 0, threads: 1 });
      }
      return;
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures[0];
}
