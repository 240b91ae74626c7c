import type { StrategyParams } from '../backtest/index.js';
import type { Market } from '../data/index.js';
import { AxonError } from '../errors.js';
import { averageModels, type Model } from '../model/index.js';
import { suggest } from '../support/nearest.js';
import type { FitRequest, Learner } from './learner.js';
import { modelLearner } from './model-learner.js';

export const AVERAGE = 'average';

/** The parameters of an average are its members', each written as `member.name`. */
function membersOf(params: StrategyParams): Map<string, StrategyParams> {
  const members = new Map<string, StrategyParams>();
  for (const [key, value] of Object.entries(params)) {
    const [member = '', name] = key.split(/\.(.*)/);
    if (name === undefined) {
      throw new AxonError(
        'INVALID_OPTION',
        `Parameter ${key} of an average names no learner. Write it as in linear.${key}.`,
      );
    }
    members.set(member, { ...members.get(member), [name]: value });
  }
  return members;
}

function averageLearner(rivalNamed: (name: string) => Learner, takesSeed: boolean): Learner {
  function requestsOf(request: FitRequest): [Learner, FitRequest][] {
    const members = [...membersOf(request.params)];
    // An average is sized once, so one neutral member makes them all neutral.
    const neutral = members.map(([, params]) => params.neutral).find(Boolean);
    const shared = { ...request, keep: undefined, onProgress: undefined };
    return members.map(([name, params]) => [
      rivalNamed(name),
      { ...shared, params: neutral ? { ...params, neutral } : params },
    ]);
  }
  return modelLearner({
    space: {},
    takesSeed,
    async check(request) {
      for (const [learner, own] of requestsOf(request)) await learner.check(own);
    },
    async train(request) {
      const models: Model[] = [];
      for (const [learner, own] of requestsOf(request)) {
        models.push((await learner.fit(own)).model as Model);
      }
      return averageModels(models);
    },
    describe: () => 'an average of several models',
  });
}

/** Lets portfolio learners, given simplest first, compete. The parameter `learner` picks one. */
export function autoLearner(rivals: ReadonlyMap<string, Learner>): Learner {
  const names = [...rivals.keys()];

  function rivalNamed(name: string): Learner {
    const rival = rivals.get(name);
    if (rival) return rival;
    throw new AxonError(
      'INVALID_OPTION',
      `Parameter learner: auto has no learner \`${name}\`. ${suggest(name, names)}`,
    );
  }

  function learnerFor({ learner = names[0] ?? null, ...params }: StrategyParams): Learner {
    if (learner !== AVERAGE) return rivalNamed(String(learner));
    const takesSeed = [...membersOf(params).keys()].some((name) => rivalNamed(name).takesSeed);
    return averageLearner(rivalNamed, takesSeed);
  }

  /** Without a choice of learner, the parameters are for whichever learners have them. */
  function ownRequest(request: FitRequest): FitRequest {
    const { learner, ...params } = request.params;
    const { space } = learnerFor(request.params);
    const own = Object.entries(params).filter(([key]) => learner !== undefined || key in space);
    return { ...request, params: Object.fromEntries(own) };
  }

  return {
    space: {},
    takesSeed: true,
    check: (request) => learnerFor(request.params).check(ownRequest(request)),
    fit: (request) => learnerFor(request.params).fit(ownRequest(request)),
    contest: {
      rivalsOn: (market: Market) =>
        new Map([...rivals].filter(([, rival]) => rival.suits?.(market) ?? true)),
      learnerFor,
      average(leaders) {
        const entries = leaders.flatMap(({ learner, ...params }, place) =>
          Object.entries(params)
            .filter(([name]) => name !== 'neutral' || place === 0)
            .map(([name, value]) => [`${learner}.${name}`, value]),
        );
        return { learner: AVERAGE, ...Object.fromEntries(entries) };
      },
    },
  };
}
