import { existsSync } from 'node:fs';
import { RULE_NAMES } from '../backtest/index.js';
import { type Market, Universe } from '../data/index.js';
import { AxonError } from '../errors.js';
import { type RunSettings, resolveSettings, type SettingsOptions } from '../runs/settings.js';
import { suggest } from '../support/nearest.js';
import { autoLearner } from './auto.js';
import type { Learner, LearnerSettings } from './learner.js';
import { linearLearner } from './linear.js';
import { moduleLearner } from './module.js';
import { defaultTimesteps, pooledPpoLearner } from './pooled-ppo.js';
import { momentumLearner, trendLearner } from './portfolio-rules.js';
import { ppoLearner } from './ppo.js';
import { builtInRule } from './rules.js';
import { treesLearner } from './trees.js';

type LearnerFactory = (settings: LearnerSettings) => Learner;

/** Those that make forecasts, and leave the weights to the sizing. Simplest first. */
const FORECASTERS = new Map<string, LearnerFactory>([
  ['trend', trendLearner],
  ['momentum', momentumLearner],
  ['linear', linearLearner],
  ['trees', treesLearner],
  ['ppo', pooledPpoLearner],
]);

const AUTO = 'auto';
/** Enough for each learner's starts, and as many again for the leaders. */
export const AUTO_TRIALS = 30;

/** The learners that `strategy` can name. Anything else is the path of a user's module. */
export const LEARNERS = new Map<string, LearnerFactory>([
  [
    AUTO,
    (settings) =>
      autoLearner(new Map([...FORECASTERS].map(([name, create]) => [name, create(settings)]))),
  ],
  ...FORECASTERS,
  ['ppo', (settings) => (settings.sizing ? pooledPpoLearner : ppoLearner)(settings)],
  ...RULE_NAMES.map((name): [string, LearnerFactory] => [
    name,
    (settings) => builtInRule(name, settings),
  ]),
]);

export function trainsModel(strategy: string): boolean {
  return strategy === AUTO || FORECASTERS.has(strategy);
}

/** The settings, with the defaults that depend on the market and the strategy. */
export function settingsFor(market: Market, options: SettingsOptions): RunSettings {
  const isUniverse = market instanceof Universe;
  const { strategy = isUniverse ? AUTO : 'ppo' } = options;
  const forecasts = trainsModel(strategy) && strategy !== 'ppo';
  const isSized = isUniverse || forecasts || !!(options.sizing ?? options.features);
  return resolveSettings(options, {
    strategy,
    ...(isSized && { sizing: {}, timesteps: defaultTimesteps(market) }),
    ...(strategy === AUTO && { trials: AUTO_TRIALS }),
  });
}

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
  return moduleLearner(checkModulePath(settings.strategy, LEARNERS.keys()), settings);
}
