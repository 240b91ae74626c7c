import type { StrategyParams } from '../../backtest/index.js';
import type { Market } from '../../data/index.js';
import { AxonError } from '../../errors.js';
import type { SearchSpace } from '../../hpo/index.js';
import type { Learner } from '../../learners/learner.js';
import { type RunSettings, withoutKeys } from '../../runs/settings.js';
import { suggest } from '../../support/nearest.js';

/** One learner's part in a search. It has a study of its own. */
export interface Entrant {
  /** Null where it is the run's only learner. */
  name: string | null;
  /** The parameters that the settings leave open. */
  space: SearchSpace;
  /** The parameters that every trial has. */
  fixed: StrategyParams;
  /** The first trials' parameters. */
  starts: readonly StrategyParams[];
}

function entrantOf(
  name: string | null,
  learner: Learner,
  { space, fixed }: Pick<Entrant, 'space' | 'fixed'>,
): Entrant {
  const open = withoutKeys(space, { ...learner.fixed, ...fixed });
  // Starts that differ only in what is held fixed would repeat a trial.
  const starts = new Map(
    (learner.starts ?? []).map((start) => [
      JSON.stringify(Object.keys(open).map((key) => start[key])),
      start,
    ]),
  );
  return { name, space: open, fixed, starts: [...starts.values()] };
}

function spaceOn(market: Market, learner: Learner): SearchSpace {
  return learner.spaceOn?.(market) ?? learner.space;
}

function knownTo<T>(learner: Learner, table: Readonly<Record<string, T>>): Record<string, T> {
  return Object.fromEntries(Object.entries(table).filter(([key]) => key in learner.space));
}

function checkKnown(option: string, table: object, rivals: Iterable<Learner>): void {
  const known = [...new Set([...rivals].flatMap(({ space }) => Object.keys(space)))];
  const stranger = Object.keys(table).find((key) => !known.includes(key));
  if (stranger === undefined) return;
  throw new AxonError(
    'INVALID_OPTION',
    `Option ${option}: none of the competing learners searches \`${stranger}\`. ${suggest(stranger, known)}`,
  );
}

/** Simplest first. Among rivals, each takes those of the settings' parameters and ranges that it has. */
export function entrantsOf(learner: Learner, settings: RunSettings, market: Market): Entrant[] {
  const { params, search } = settings;
  const { contest } = learner;
  if (!contest || params.learner !== undefined) {
    const chosen = contest?.learnerFor(params) ?? learner;
    const space = search.space ?? spaceOn(market, chosen);
    return [entrantOf(null, chosen, { space, fixed: params })];
  }
  const rivals = contest.rivalsOn(market);
  checkKnown('params', params, rivals.values());
  checkKnown('search.space', search.space ?? {}, rivals.values());
  if (params.neutral) {
    throw new AxonError(
      'INVALID_OPTION',
      'Parameter neutral would bind only linear and trees, and another learner may win. Give sizing.neutral (--neutral), which binds them all.',
    );
  }
  return [...rivals].map(([name, rival]) =>
    entrantOf(name, rival, {
      space: { ...spaceOn(market, rival), ...knownTo(rival, search.space ?? {}) },
      fixed: { learner: name, ...knownTo(rival, params) },
    }),
  );
}
