import { availableParallelism } from 'node:os';
import { createPpo } from '../../learners/ppo.js';
import { simdPath } from '../../rl/index.js';
import { accountOf, resolveSettings } from '../../runs/settings.js';
import { counted, grouped } from '../../support/format.js';
import type { Context } from '../context.js';
import { readBars } from '../inputs.js';
import { print } from '../output.js';
import { Progress } from '../progress.js';
import { settingsOptions } from '../settings.js';

export async function train(
  context: Context<{ out?: string; log?: string }>,
  paths: string[],
): Promise<void> {
  const { config, flags, signal } = context;
  const { out: path = 'model.zip', log: logFile } = flags;
  const settings = resolveSettings(settingsOptions(config));
  const market = await readBars(context, paths);
  const ppo = createPpo(settings, {
    market,
    train: { start: 0, end: market.length },
    params: {},
    account: accountOf(settings),
    seed: settings.seed,
    threads: config.threads ?? availableParallelism(),
  });

  const progress = new Progress();
  const outcome = await ppo
    .learn({
      timesteps: settings.timesteps,
      logFile,
      signal,
      onProgress: ({ timesteps }) => progress.update('train', timesteps / settings.timesteps),
    })
    .finally(() => progress.clear());
  const { model } = ppo;
  await model.save(path);

  const { observationSize, weightsSha256 } = model;
  const simd = simdPath();
  context.result({ ...outcome, observationSize, simd, weightsSha256, path }, () => {
    const speed = `${grouped(outcome.stepsPerSecond)} a second on ${simd}`;
    print(`Trained for ${counted(outcome.timesteps, 'step')} (${speed}) and saved ${path}.`);
    print('It has seen these bars, so judge it on later ones, or let `axon run` do that.');
  });
}
