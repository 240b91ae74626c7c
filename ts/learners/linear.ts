import { counted } from '../support/format.js';
import type { Learner, LearnerSettings } from './learner.js';
import {
  HEDGED,
  MONTHLY,
  NEXT_BAR,
  supervisedLearner,
  TRADING_SPACE,
  WEEKLY,
} from './supervised.js';

export function linearLearner(settings: LearnerSettings): Learner {
  return supervisedLearner('linear', settings, {
    space: { ...TRADING_SPACE, penalty: { type: 'logUniform', low: 0.03, high: 10 } },
    starts: [WEEKLY, MONTHLY, NEXT_BAR, HEDGED].map((start) => ({ ...start, penalty: 1 })),
    takesSeed: false,
    describe: (model) => `a ridge regression on ${counted(model.observationSize, 'feature')}`,
  });
}
