import type { Market } from '../data/index.js';
import { asUniverse } from '../data/market.js';
import { Model } from '../model/index.js';
import { type Binding, cancellable, native, toJson } from '../native/index.js';
import { TrainingLog } from '../rl/log.js';
import { counted } from '../support/format.js';
import type { FitRequest, Learner, LearnerSettings } from './learner.js';
import { modelLearner } from './model-learner.js';
import { portfolioOptions } from './portfolio-options.js';

const STEPS_PER_BAR = 3;
const MIN_TIMESTEPS = 200_000;
const MAX_TIMESTEPS = 2_000_000;

/** A budget that grows with the data. */
export function defaultTimesteps(market: Market): number {
  const bars = asUniverse(market).instruments.reduce((sum, one) => sum + one.bars, 0);
  return Math.min(Math.max(STEPS_PER_BAR * bars, MIN_TIMESTEPS), MAX_TIMESTEPS);
}

function create(settings: LearnerSettings, request: FitRequest): Binding.NativePooledPpo {
  const { market, seed, threads } = request;
  const { options, params } = portfolioOptions(settings, request);
  const ppo = toJson({ ...settings.ppo, ...params, seed, threads });
  return new native.NativePooledPpo(asUniverse(market).handle, toJson(options), ppo);
}

/** One PPO policy for all instruments, whose forecasts are sized by volatility. */
export function pooledPpoLearner(settings: LearnerSettings): Learner {
  const { timesteps, ppo } = settings;
  // A given gamma settles the horizon.
  const fixed = 'gamma' in ppo ? { ...ppo, horizon: null } : ppo;
  return modelLearner({
    space: {
      horizon: { type: 'choice', values: [1, 2, 5, 10, 21, 42] },
      smoothing: { type: 'choice', values: [0, 1, 2, 5, 10] },
      band: { type: 'uniform', low: 0.05, high: 0.5 },
      learningRate: { type: 'logUniform', low: 0.002, high: 0.02 },
      inputSparsity: { type: 'uniform', low: 0, high: 1 },
    },
    starts: [
      { horizon: 21, smoothing: 5, band: 0.1, learningRate: 0.005, inputSparsity: 0.5 },
      { horizon: 2, smoothing: 0, band: 0.2, learningRate: 0.005, inputSparsity: 0.5 },
    ],
    fixed,
    takesSeed: true,
    check: async (request) => void create(settings, request),
    async train(request) {
      const { train, signal, keep, onProgress } = request;
      const [model, log] = await cancellable(signal, (token) =>
        create(settings, request).train(train.start, train.end, timesteps, token),
      );
      if (keep?.logFile) {
        const file = await TrainingLog.open(keep.logFile, { append: false });
        await file.write(JSON.parse(log)).finally(() => file.close());
      }
      onProgress?.(1);
      return Model.wrap(model);
    },
    describe: () => `one policy for all instruments, ${counted(timesteps, 'step')}`,
  });
}
