import { counted } from '../support/format.js';
import type { Learner, LearnerSettings } from './learner.js';
import { FAST, SLOW, supervisedLearner, TRADING_SPACE } from './supervised.js';

export function linearLearner(settings: LearnerSettings): Learner {
  return supervisedLearner('linear', settings, {
    space: { ...TRADING_SPACE, penalty: { type: 'logUniform', low: 0.03, high: 10 } },
    starts: [SLOW, FAST].map((start) => ({ ...start, penalty: 1 })),
    takesSeed: false,
    describe: (model) => `a ridge regression on ${counted(model.observationSize, 'feature')}`,
  });
}
