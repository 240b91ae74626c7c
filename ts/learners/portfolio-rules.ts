import { asUniverse } from '../data/market.js';
import { type Model, type PortfolioRule, ruleModel } from '../model/index.js';
import type { FitRequest, Learner, LearnerSettings } from './learner.js';
import { type ModelTraining, modelLearner } from './model-learner.js';
import { portfolioOptions } from './portfolio-options.js';

/** Half-lives of the forecast, in bars. */
const SMOOTHING = { type: 'choice', values: [0, 1, 2, 5, 10] } as const;
const BAND = { type: 'uniform', low: 0.05, high: 0.5 } as const;

function portfolioRule(
  name: PortfolioRule,
  settings: LearnerSettings,
  search: Pick<ModelTraining, 'space' | 'starts' | 'suits'>,
): Learner {
  async function train(request: FitRequest): Promise<Model> {
    // A rule has its own features. Those of the settings are for its rivals.
    const { options, params } = portfolioOptions({ ...settings, features: undefined }, request);
    return ruleModel(name, params, { ...options, market: request.market });
  }
  return modelLearner({
    ...search,
    takesSeed: false,
    check: async (request) => void (await train(request)),
    train,
    describe: () => `the ${name} rule, which needs no training`,
  });
}

export function trendLearner(settings: LearnerSettings): Learner {
  return portfolioRule('trend', settings, {
    space: {
      horizon: { type: 'int', low: 16, high: 512, log: true },
      smoothing: SMOOTHING,
      band: BAND,
    },
    starts: [
      { horizon: 252, smoothing: 0, band: 0.1 },
      { horizon: 63, smoothing: 0, band: 0.2 },
    ],
  });
}

export function momentumLearner(settings: LearnerSettings): Learner {
  return portfolioRule('momentum', settings, {
    space: {
      horizon: { type: 'int', low: 1, high: 512, log: true },
      sign: { type: 'choice', values: [1, -1] },
      smoothing: SMOOTHING,
      band: BAND,
    },
    starts: [
      { horizon: 252, sign: 1, smoothing: 0, band: 0.1 },
      { horizon: 5, sign: -1, smoothing: 0, band: 0.2 },
    ],
    suits: (market) => asUniverse(market).symbols.length > 1,
  });
}
