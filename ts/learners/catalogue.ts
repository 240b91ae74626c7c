import { existsSync } from 'node:fs';
import { RULE_NAMES } from '../backtest/index.js';
import { AxonError } from '../errors.js';
import { suggest } from '../support/nearest.js';
import type { Learner, LearnerSettings } from './learner.js';
import { moduleLearner } from './module.js';
import { ppoLearner } from './ppo.js';
import { builtInRule } from './rules.js';

type LearnerFactory = (settings: LearnerSettings) => Learner;

/** The learners that `strategy` can name. Anything else is the path of a user's module. */
export const LEARNERS = new Map<string, LearnerFactory>([
  ['ppo', ppoLearner],
  ...RULE_NAMES.map((name): [string, LearnerFactory] => [name, () => builtInRule(name)]),
]);

function unknownStrategy(strategy: string, known: Iterable<string>): AxonError {
  return new AxonError(
    'INVALID_OPTION',
    `Option strategy: \`${strategy}\` is neither built in nor a module's path. ${suggest(strategy, [...known])}`,
  );
}

/** Refuses what is meant as a name and not as a module's path, offering the nearest known one. */
export function checkModulePath(strategy: string, known: Iterable<string>): string {
  if (/[./\\]/.test(strategy) || existsSync(strategy)) return strategy;
  throw unknownStrategy(strategy, known);
}

/** Never loads code, so it is safe on settings that came over the network. */
export function builtInLearner(settings: LearnerSettings): Learner {
  const create = LEARNERS.get(settings.strategy);
  if (!create) throw unknownStrategy(settings.strategy, LEARNERS.keys());
  return create(settings);
}

export async function createLearner(settings: LearnerSettings): Promise<Learner> {
  if (LEARNERS.has(settings.strategy)) return builtInLearner(settings);
  return moduleLearner(checkModulePath(settings.strategy, LEARNERS.keys()));
}
