// Environment steps from JavaScript. Each side flips a coin between long and short at every step.
import { AsyncVecEnv, SyncVecEnv, syntheticBars, TradingEnv } from '../../ts/index.js';
import { compare, type Finding, type Rate, seconds } from '../harness.js';
import { pythonPeer } from '../peers.js';

const WORK = { bars: 15_000, window: 10, steps: 100_000 };
const BATCH_STEPS = 2_560_000;

const coins = Float32Array.from({ length: 1 << 16 }, () => Math.round(Math.random()));

function single(env: TradingEnv): Rate {
  const steps = 500_000;
  env.reset();
  const work = (): void => {
    for (let step = 0; step < steps; step++) {
      const { terminated, truncated } = env.step(coins[step % coins.length] as number);
      if (terminated || truncated) env.reset();
    }
  };
  return async () => steps / (await seconds(work));
}

function batched(batch: SyncVecEnv | AsyncVecEnv): Rate {
  const { numEnvs } = batch;
  const rows = Array.from({ length: coins.length / numEnvs }, (_, row) =>
    coins.slice(row * numEnvs, (row + 1) * numEnvs),
  );
  batch.reset();
  const work = async (): Promise<void> => {
    for (let step = 0; step < BATCH_STEPS / numEnvs; step++)
      await batch.step(rows[step % rows.length] as Float32Array);
  };
  return async () => BATCH_STEPS / (await seconds(work));
}

export async function* run(): AsyncIterable<Finding> {
  const python = pythonPeer('gym-anytrading', ['gym-anytrading==2.0.0']);
  const peer: Rate = () => python.run<number>('env.py', WORK);
  const env = new TradingEnv({
    bars: syntheticBars({ bars: WORK.bars }),
    window: WORK.window,
    positions: [-1, 1],
    randomStart: true,
  });
  const sides = [
    { work: 'Environment steps, one TradingEnv', rate: single(env), atLeast: 10 },
    {
      work: 'Environment steps, SyncVecEnv of 256',
      rate: batched(new SyncVecEnv(env, { numEnvs: 256 })),
      atLeast: 100,
    },
    {
      work: 'Environment steps, AsyncVecEnv of 2,048, on every core',
      rate: batched(new AsyncVecEnv(env, { numEnvs: 2048 })),
      atLeast: 100,
    },
  ];
  for (const { work, rate, atLeast } of sides) {
    await rate();
    yield compare(
      { work, peer: 'gym-anytrading 2.0.0', unit: 'steps', target: { atLeast } },
      rate,
      peer,
    );
  }
}
