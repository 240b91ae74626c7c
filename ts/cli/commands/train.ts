import { availableParallelism } from 'node:os';
import type { StrategyParams } from '../../backtest/index.js';
import type { Market } from '../../data/index.js';
import { AxonError } from '../../errors.js';
import { builtInLearner, settingsFor, trainsModel } from '../../learners/catalogue.js';
import { type FitRequest, learnerSettings } from '../../learners/learner.js';
import { createPpo } from '../../learners/ppo.js';
import type { Model } from '../../model/index.js';
import { searchAlone } from '../../pipeline/single-steps.js';
import { simdPath } from '../../rl/index.js';
import { accountOf, type RunSettings } from '../../runs/settings.js';
import { counted, grouped } from '../../support/format.js';
import type { Context } from '../context.js';
import { readMarket } from '../inputs.js';
import { print, warn } from '../output.js';
import { pipelineOptions } from '../pipeline-options.js';
import { Progress } from '../progress.js';
import { settingsOptions } from '../settings.js';

type TrainContext = Context<{ out?: string; log?: string; strategy?: string }>;

interface Training {
  model: Model;
  summary: string;
  figures: object;
}

/** A policy that chooses its own weight in one instrument reports its last losses too. */
async function trainPolicy(
  { flags }: TrainContext,
  settings: RunSettings,
  request: FitRequest,
): Promise<Training> {
  const ppo = createPpo(settings, { ...request, params: flags.param ?? {} });
  const figures = await ppo.learn({
    timesteps: settings.timesteps,
    logFile: flags.log,
    signal: request.signal,
    onProgress: ({ timesteps }) => request.onProgress?.(timesteps / settings.timesteps),
  });
  const speed = `${grouped(figures.stepsPerSecond)} a second on ${simdPath()}`;
  return {
    model: ppo.model,
    figures,
    summary: `for ${counted(figures.timesteps, 'step')} (${speed})`,
  };
}

async function searchedParams(
  context: TrainContext,
  market: Market,
  paths: string[],
): Promise<StrategyParams> {
  const { winner, warnings } = await searchAlone(pipelineOptions(context, market, paths));
  for (const warning of warnings) warn(warning);
  return winner.params;
}

/** Several learners can be told apart only by a search, so that comes first. */
async function trainForecaster(
  context: TrainContext,
  settings: RunSettings,
  request: FitRequest,
  paths: string[],
): Promise<Training> {
  const learner = builtInLearner(learnerSettings(settings));
  const mustSearch = learner.contest && settings.params.learner === undefined;
  const params = mustSearch
    ? await searchedParams(context, request.market, paths)
    : settings.params;
  const own = { ...request, params, keep: { logFile: context.flags.log } };
  await learner.check(own);
  const { model, summary } = await learner.fit(own);
  const figures = { learner: params.learner ?? settings.strategy, params };
  return { model: model as Model, figures, summary };
}

export async function train(context: TrainContext, paths: string[]): Promise<void> {
  const { config, flags, signal } = context;
  const { out: path = 'model.zip' } = flags;
  if (flags.strategy !== undefined && !trainsModel(flags.strategy)) {
    throw new AxonError(
      'INVALID_OPTION',
      `Option strategy: ${flags.strategy} has no model to train. Give auto, ppo, linear, trees, trend or momentum.`,
    );
  }
  const market = await readMarket(context, paths);
  // A rule that the config file names is for the other commands.
  const { strategy, params, ...options } = settingsOptions(config);
  const isOurs = strategy === undefined || trainsModel(strategy);
  const settings = settingsFor(market, isOurs ? { ...options, strategy, params } : options);

  const progress = new Progress();
  const request: FitRequest = {
    ...{ market, train: { start: 0, end: market.length }, params: {}, signal },
    account: accountOf(settings),
    seed: settings.seed,
    threads: config.threads ?? availableParallelism(),
    onProgress: (fraction) => progress.update('train', fraction),
  };
  const training = settings.sizing
    ? trainForecaster(context, settings, request, paths)
    : trainPolicy(context, settings, request);
  const { model, summary, figures } = await training.finally(() => progress.clear());
  await model.save(path);

  const { observationSize, weightsSha256 } = model;
  context.result({ ...figures, observationSize, simd: simdPath(), weightsSha256, path }, () => {
    print(`Saved ${path}: ${summary}.`);
    print('It has seen these bars, so judge it on later ones, or let `axon run` do that.');
  });
}
