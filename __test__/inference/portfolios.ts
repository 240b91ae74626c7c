import {
  averageModels,
  fitLinear,
  fitTrees,
  type Model,
  ruleModel,
  syntheticUniverse,
} from '../../ts/index.js';
import { pooledPpoLearner } from '../../ts/learners/pooled-ppo.js';
import { once } from './support.js';

export const universe = syntheticUniverse({
  instruments: 6,
  bars: 700,
  staggered: true,
  edge: { kind: 'column', strength: 0.3 },
});

async function network() {
  const learner = pooledPpoLearner({ strategy: 'ppo', env: {}, ppo: {}, timesteps: 8192 } as never);
  const train = { start: 0, end: 500 };
  const request = { market: universe, train, params: {}, account: {}, seed: 1, threads: 1 };
  return (await learner.fit(request as never)).model!;
}

const SINGLE = {
  linear: once(() => fitLinear(universe, { end: 500, horizon: 5 })),
  // Small leaves and large ones, so that some branches end early.
  trees: once(() => fitTrees(universe, { end: 500, horizon: 2, depth: 4, trees: 25 })),
  network: once(network),
  trend: async () => ruleModel('trend'),
  momentum: async () => ruleModel('momentum', { horizon: 21 }),
  long: async () => ruleModel('long'),
};

/** A portfolio model of each kind. */
export const PORTFOLIOS: Record<string, () => Promise<Model>> = {
  ...SINGLE,
  average: once(async () =>
    averageModels(await Promise.all(Object.values(SINGLE).map((make) => make()))),
  ),
};
