import type { Model } from '../model/index.js';
import { counted } from '../support/format.js';
import type { Learner, LearnerSettings } from './learner.js';
import { HEDGED, MONTHLY, supervisedLearner, TRADING_SPACE, WEEKLY } from './supervised.js';

/** Trees are short of evidence before anything else, and a shorter label holds more of it. */
const BRIEF_AND_HEDGED = { ...HEDGED, horizon: 2, smoothing: 2 };
const STARTS = [WEEKLY, MONTHLY, BRIEF_AND_HEDGED];

function describe(model: Model): string {
  const [count = 0] = model.tensors().find(({ name }) => name === 'leaf')?.shape ?? [];
  return `${counted(count, 'boosted tree')} on ${counted(model.observationSize, 'feature')}`;
}

export function treesLearner(settings: LearnerSettings): Learner {
  return supervisedLearner('trees', settings, {
    space: {
      ...TRADING_SPACE,
      depth: { type: 'int', low: 1, high: 3 },
      leafShare: { type: 'logUniform', low: 0.03, high: 0.3 },
    },
    starts: STARTS.map((start) => ({ ...start, depth: 2, leafShare: 0.1 })),
    takesSeed: true,
    describe,
  });
}
