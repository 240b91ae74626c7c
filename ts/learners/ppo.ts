import type { Bars } from '../data/index.js';
import { PPO_SPACE } from '../hpo/index.js';
import { PPO, type PpoOptions } from '../rl/index.js';
import { counted } from '../support/format.js';
import type { FitRequest, Learner, LearnerSettings } from './learner.js';
import { modelLearner } from './model-learner.js';
import { trainingEnv } from './training-envs.js';

/** An untrained PPO, whose normalisers are fitted on the training range alone. */
export function createPpo({ env, ppo }: LearnerSettings, request: FitRequest): PPO {
  const { market, params, seed, threads } = request;
  // A universe always has sizing, and with it the pooled learner.
  const training = trainingEnv(market as Bars, request, env);
  return new PPO(training, { ...ppo, ...params, seed, threads } as PpoOptions);
}

export function ppoLearner(settings: LearnerSettings): Learner {
  const { timesteps } = settings;
  return modelLearner({
    space: PPO_SPACE,
    fixed: settings.ppo,
    takesSeed: true,
    check: async (request) => void createPpo(settings, request),
    async train(request) {
      const { signal, keep, onProgress } = request;
      const ppo = createPpo(settings, request);
      await ppo.learn({
        timesteps,
        signal,
        logFile: keep?.logFile,
        onProgress: onProgress && ((done) => onProgress(Math.min(done.timesteps / timesteps, 1))),
      });
      return ppo.model;
    },
    describe: () => `a baseline policy, ${counted(timesteps, 'step')}`,
  });
}
