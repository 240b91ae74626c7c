import type { Model } from '../model/index.js';
import { counted } from '../support/format.js';
import type { Learner, LearnerSettings } from './learner.js';
import { FAST, SLOW, supervisedLearner, TRADING_SPACE } from './supervised.js';

function describe(model: Model): string {
  const [count = 0] = model.tensors().find(({ name }) => name === 'leaf')?.shape ?? [];
  return `${counted(count, 'boosted tree')} on ${counted(model.observationSize, 'feature')}`;
}

export function treesLearner(settings: LearnerSettings): Learner {
  return supervisedLearner('trees', settings, {
    space: {
      ...TRADING_SPACE,
      depth: { type: 'int', low: 1, high: 4 },
      leafShare: { type: 'logUniform', low: 0.02, high: 0.25 },
    },
    starts: [SLOW, FAST].map((start) => ({ ...start, depth: 2, leafShare: 0.1 })),
    takesSeed: true,
    describe,
  });
}
